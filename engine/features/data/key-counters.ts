import type { Model, StoredType } from "../../../schema/model.ts";
import { builtInScalars } from "../../../schema/scalars/built-in.ts";
import { leafValue } from "../../api/leaf-value.ts";
import { badInput } from "../../base/engine-error.ts";
import type { Entries } from "../../base/is-object.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import type { Dialect } from "../../sql/dialect.ts";
import { sql } from "../../sql/sql.ts";
import type { Session } from "../../store/session.ts";
import type { Subject } from "./import/row-file.ts";

/**
 * In a data file, the rows under this name say how far integer keys have counted, where the rows with the highest keys
 * were deleted: `{ "type": "Post", "last": "7" }`. GraphQL lets no type have such a name.
 */
export const COUNTERS: Subject = {
  name: "__counters",
  fields: [
    { name: "type", storage: "text" },
    { name: "last", storage: "bigint" },
  ],
};

/** The `type` and `last` of each counter that is ahead of its table's keys. */
export async function readCounters(session: Session, dialect: Dialect, model: Model): Promise<string[][]> {
  if (!dialect.own) return [];
  const counters: string[][] = [];
  for (const type of [...model.types.values()].filter(isCounted)) {
    const highest = sql`select coalesce(max(${dialect.name(type.key.columns[0]!.name)}), 0) from ${dialect.table(type.table)}`;
    const counter = dialect.own.counter(type.table);
    const last = await session.value(
      sql`select cast((${counter}) as text) where (${counter}) > (${highest})`,
    );
    if (typeof last === "string") counters.push([type.name, last]);
  }
  return counters;
}

/** Takes in one row of counters. A counter never goes back. */
export async function raiseCounter(unit: UnitOfWork, row: Entries): Promise<void> {
  const { model, store } = unit.execution.runtime;
  const type = model.types.get(String(row.type));
  if (!type)
    throw badInput(
      `${COUNTERS.name} names ${JSON.stringify(row.type)}, which the schema does not store. Remove that row.`,
    );
  const last = leafValue(builtInScalars.BigInt, row.last, `The counter of ${type.name}`);
  // Keys that are not counted here, or that another program counts, have no counter to raise.
  if (!isCounted(type) || !store.dialect.own) return;
  for (const statement of store.dialect.own.raiseCounter(
    type.table,
    store.dialect.operand(() => last, "bigint"),
  ))
    await unit.transaction.run(statement);
}

function isCounted({ key, historyOf }: StoredType): boolean {
  return key.generated === "increment" && !historyOf;
}
