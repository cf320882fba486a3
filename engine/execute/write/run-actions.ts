import { badInput } from "../../base/engine-error.ts";
import { FieldError, type EncodedResult } from "../../base/result.ts";
import { isAction, type Hole, type ResolverHole } from "../../plan/hole.ts";
import type { MutationStep } from "../../plan/mutation.ts";
import type { OperationExecution } from "../context/execution.ts";
import { encodeFilled, type Filled } from "../read/fill-holes.ts";
import { onSnapshot } from "../read/run-query.ts";
import { CustomResult } from "./custom-result.ts";

/** The hole of a step that a hook answers. */
export function resolverOf(step: MutationStep, holes: readonly Hole[]): ResolverHole | undefined {
  const hole = step.kind === "output" && step.output.kind === "hole" ? holes[step.output.id] : undefined;
  return hole?.kind === "resolver" ? hole : undefined;
}

/** Runs a mutation of `@action` fields in order, with no transaction. So a failure undoes nothing. */
export async function runActions(
  execution: OperationExecution,
  steps: readonly MutationStep[],
  holes: readonly Hole[],
): Promise<EncodedResult> {
  const other = steps.find((step) => !resolverOf(step, holes)?.action && constantOf(step) === undefined);
  if (other) {
    const action = holes.find(isAction)!;
    const message = `${action.flow ? `\`${action.field}\`` : "An @action"} runs outside any transaction, so it cannot share an operation with \`${other.key}\`. Send them as two operations.`;
    throw new FieldError(badInput(message), other.nodes);
  }

  let data: Filled["data"] = {};
  const failures: FieldError[] = [];
  for (const step of steps) {
    const hole = resolverOf(step, holes);
    const filled = hole ? await runAction(execution, step, hole, holes) : undefined;
    failures.push(...(filled?.errors ?? []));
    const part: Filled["data"] = filled
      ? filled.data
      : { [step.key]: JSON.parse(constantOf(step)!) as unknown };
    data = part && { ...data, ...part };
    if (!data) break;
  }
  return encodeFilled({ data, errors: failures }, execution.runtime.log);
}

async function runAction(
  execution: OperationExecution,
  { key, nodes }: MutationStep,
  hole: ResolverHole,
  holes: readonly Hole[],
): Promise<Filled> {
  const result = new CustomResult(execution, key, hole, holes);
  try {
    await result.ask();
    return await onSnapshot(execution, () => result.read());
  } catch (error) {
    return { data: hole.bubble > 0 ? null : { [key]: null }, errors: [new FieldError(error, nodes, [key])] };
  }
}

/** The JSON of a step such as `__typename`. */
function constantOf(step: MutationStep): string | undefined {
  return step.kind === "output" && step.output.kind === "constant" ? step.output.json : undefined;
}
