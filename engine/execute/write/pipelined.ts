import type { StoredType, Unique } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import type { Entries } from "../../base/is-object.ts";
import { memoize } from "../../base/memoize.ts";
import { giving } from "../../plan/bindings.ts";
import type { MutationStep, WriteResult } from "../../plan/mutation.ts";
import type { Dialect } from "../../sql/dialect.ts";
import { sql } from "../../sql/sql.ts";
import type { Execution } from "../context/execution.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { statementsIn } from "../read/statements.ts";
import { avoidsHooks } from "./avoids-hooks.ts";
import { createUnseen } from "./create.ts";
import { keyGroup } from "./lookups.ts";
import { mayCloseLoop } from "./loops.ts";
import { ROOT_WRITES } from "./root-writes.ts";
import { openToTwins } from "./twins.ts";

// Where each statement costs a round trip, a simple mutation goes the ordinary way through this folder, but does not
// wait for the look-ups that have a likely answer: the row is there, the rule holds. The database checks each in its
// place. If one is wrong, or anything else fails, all is undone and the mutation runs again, step by step.

type RowsResult = Extract<WriteResult, { kind: "rows" }>;
export type SimpleWrite = Extract<MutationStep, { kind: "write" }> & { readonly result: RowsResult };

const VERBS: readonly string[] = ["create", "update", "upsert", "delete"];

/** The mutation's one step, if it may be pipelined. A hook must not run on the strength of a guess. */
export function simpleWrite(
  execution: Execution,
  steps: readonly MutationStep[],
  hasHoles: boolean,
): SimpleWrite | undefined {
  const { runtime, unit, bindings } = execution;
  if (!runtime.store.pipelines || unit) return undefined;
  const [step] = steps;
  if (steps.length !== 1 || step?.kind !== "write" || !VERBS.includes(step.verb)) return undefined;
  if (!avoidsHooks(runtime, step.type) || (runtime.hooks && hasHoles)) return undefined;
  try {
    return step.args(bindings).inputs ? undefined : (step as SimpleWrite);
  } catch {
    // The mutation reports its own bad arguments.
    return undefined;
  }
}

/** Writes, and gives a function that has the field's text after the commit. That text must have no holes. */
export async function writePipelined(
  unit: UnitOfWork,
  { verb, type, args, result }: SimpleWrite,
  independent: boolean,
): Promise<() => string> {
  const { runtime, bindings } = unit.execution;
  const given = args(bindings);
  if (independent && given.input && needsNoKey(unit, type))
    return createUnseen(unit, given.input as Entries, result);

  let rows: () => unknown[][];
  async function report(keys: readonly RowKey[]): Promise<void> {
    await unit.afterField.run();
    rows = unit.transaction.pipeline!.send(listIn(runtime.store.dialect)(result), giving(bindings, [keys]));
  }
  unit.journal?.startField();
  await ROOT_WRITES[verb]({ unit, type, args: given, targets: [], report });
  return () => rows()[0]![0] as string;
}

/**
 * Whether nothing but the result has a use for a new row's key. The insert can then give that result, which spares a
 * wait for a counted key, and a look-up that would conflict with the inserts beside it.
 */
function needsNoKey(unit: UnitOfWork, type: StoredType): boolean {
  if (type.history || unit.isFollowed(type.table) || unit.makesEvents || mayCloseLoop(unit, type))
    return false;
  const isMadeKey = (unique: Unique): boolean => unique === keyGroup(type) && type.key.generated === "uuid";
  return openToTwins(type, unit.execution.runtime.store.dialect).every(isMadeKey);
}

/** The result as one text, which the database refuses if it is too large, since the commit does not wait for it. */
const listIn = memoize((dialect: Dialect) =>
  memoize((result: RowsResult) => {
    const items = sql`(select ${dialect.commaSeparated(sql`found`)} from (${statementsIn(dialect).rows(result)}) as items)`;
    return sql`select ${dialect.response(dialect.concat([sql`'['`, items, sql`']'`]))}`;
  }),
);
