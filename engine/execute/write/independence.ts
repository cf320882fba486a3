import type { StoredType } from "../../../schema/model.ts";
import type { Entries } from "../../base/is-object.ts";
import { memoize } from "../../base/memoize.ts";
import type { Execution } from "../context/execution.ts";
import type { MutationStep } from "../../plan/mutation.ts";
import type { Output } from "../../plan/plan.ts";
import { reachesOf } from "../../plan/rule-reach.ts";
import type { Runtime } from "../context/runtime.ts";
import { avoidsHooks } from "./avoids-hooks.ts";

/**
 * Whether a mutation only adds one row and reads back that row's own values. Such mutations give the same
 * results however their statements are interleaved, since no rule or hook of one can see the row of another.
 */
export function isIndependent(execution: Execution, steps: readonly MutationStep[]): boolean {
  const [step] = steps;
  if (steps.length !== 1 || step?.kind !== "write" || step.verb !== "create") return false;
  const { runtime, caller } = execution;
  if (!isSelfContained(step) || !avoidsHooks(runtime, step.type)) return false;
  if (!caller.unrestricted && !hasLocalRules(runtime)(step.type)) return false;
  try {
    const { input, inputs } = step.args(execution.bindings);
    return (
      !inputs && Object.entries(input ?? {}).every(([name, value]) => onlyPoints(step.type, name, value))
    );
  } catch {
    // The mutation reports its own bad arguments.
    return false;
  }
}

/** Whether a step may add a row whose key is one past the highest, which only one transaction at a time can tell. */
export function countsKeys(step: MutationStep): boolean {
  const adds = step.kind === "write" && ["create", "upsert", "clone"].includes(step.verb);
  return adds && step.type.key.generated === "increment";
}

const isSelfContained = memoize(
  ({ type, result }: Extract<MutationStep, { kind: "write" }>): boolean =>
    type.checks.length + type.overlaps.length === 0 && result.kind === "rows" && readsOwnRow(result.output),
);

/** Whether the rules of a type, and of those that it points at, read nothing but the row that they judge. */
const hasLocalRules = memoize((runtime: Runtime) =>
  memoize((type: StoredType): boolean =>
    [type, ...type.references.map(({ to }) => to)]
      .flatMap((each) => [each, ...each.fields.values()])
      .every((subject) => !reachesOf(runtime).bySubject.get(subject)?.tables.size),
  ),
);

/** A value, or the key of a row of another type that is there already. */
function onlyPoints(type: StoredType, name: string, value: unknown): boolean {
  const field = type.fields.get(name);
  // Two spellings of one UUID are told apart by a look at the table, which must see the earlier one.
  if (field?.kind !== "relation") return field?.kind !== "value" || field.column.form === undefined;
  const [end] = field.ends;
  const isPlain = end?.kind === "holds" && !end.relation.oneToOne && end.target !== type;
  return isPlain && Object.keys((value ?? {}) as Entries).every((part) => part === "connect");
}

/** Whether an output has only the values of its own row, and so costs next to nothing. */
export function readsOwnRow(output: Output): boolean {
  if (output.kind === "object") return output.entries.every(([, entry]) => readsOwnRow(entry));
  return output.kind === "constant" || (output.kind === "value" && output.term.kind === "column");
}
