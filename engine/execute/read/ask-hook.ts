import { badInput, EngineError } from "../../base/engine-error.ts";
import type { ResolverHole } from "../../plan/hole.ts";
import type { OperationExecution } from "../context/execution.ts";

/** The value that a hook gives for a field. `row` is null at the root. */
export async function askHook(
  execution: OperationExecution,
  hole: ResolverHole,
  row: unknown,
): Promise<unknown> {
  const { runtime, bindings, scope } = execution;
  if (!runtime.hooks && !hole.flow)
    throw new EngineError(
      "HOOK_FAILED",
      `${hole.owner}.${hole.field} is answered by a hook, but there are no hooks. Pass them with --hooks.`,
    );
  if (hole.flow && !runtime.accounts)
    throw new EngineError(
      "UNAVAILABLE",
      "The database has no accounts yet. Open it once without --read-only.",
    );
  const args = { ...(hole.args(bindings) as object) };
  const ask = (): Promise<unknown> =>
    hole.flow
      ? runtime.accounts!.answer(hole.flow, execution, args)
      : runtime.hooks!.resolve(hole.owner, hole.field, row === null ? [args] : [row, args], scope);
  const value = await (hole.action ? asAction(execution, hole, ask) : ask());
  bindings.budget?.spend(typeof value === "string" ? value.length : 0);
  return value;
}

/** An action holds nothing while it waits, so its time is its own, and so is that of each operation that it runs. */
async function asAction(
  execution: OperationExecution,
  hole: ResolverHole,
  ask: () => Promise<unknown>,
): Promise<unknown> {
  if (execution.session)
    throw badInput(
      `${hole.owner}.${hole.field} ${hole.flow ? "has its own transactions" : "is an @action"}, so it cannot run inside a transaction or a snapshot. Run it on its own, or from a job.`,
    );
  const started = Date.now();
  execution.inAction = true;
  try {
    return await ask();
  } finally {
    execution.inAction = false;
    execution.bindings.budget?.extend(Date.now() - started);
  }
}
