import type { Column, StoredField, StoredType } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import { idOf, idsOf } from "../../base/id-of.ts";
import { and } from "../../plan/logic.ts";
import { constant, NULL, valuesOf } from "../../plan/outputs.ts";
import type { Filter, Output } from "../../plan/plan.ts";
import { allowed } from "../../plan/visible-rows.ts";
import { batchSizes, insertBatch } from "../../sql/insert-batch.ts";
import { insertInto, insertReturningResponse } from "../../sql/modify.ts";
import type { Make, UnitOfWork, Values } from "../context/unit-of-work.ts";
import type { RowsByKey } from "../read/statements.ts";
import { ignored } from "./exact-rows.ts";
import { imagedColumns, writeOf, writeOfRows } from "./row-images.ts";

// Inserts that note their table as written, but no row as created. `insertRow`, in tables.ts, does both.

/**
 * Inserts tuples of values for a load, many in each statement. `indexes` says where in a tuple each column's value is.
 * No row is recorded as created, since the keys may be unknown: the loader calls `recordCreated` where they matter.
 */
export async function insertTuples(
  unit: UnitOfWork,
  table: string,
  columns: readonly Column[],
  tuples: readonly (readonly unknown[])[],
  { indexes = columns.map((_, index) => index), ifAbsent = false } = {},
): Promise<void> {
  const name = `load ${idsOf(columns)}`;
  let [next, inserted] = [0, 0];
  for (const size of batchSizes(columns)) {
    for (; tuples.length - next >= size; next += size) {
      const values: unknown[] = [];
      for (const tuple of tuples.slice(next, next + size))
        for (const index of indexes) values.push(tuple[index]);
      inserted += await unit.statement(
        "run",
        `${name} ${size}`,
        (_, dialect) => insertBatch(dialect, table, columns, size, ifAbsent),
        values,
      );
    }
  }
  if (inserted < tuples.length && !ifAbsent && unit.isAdopted) throw ignored(table);
  if (inserted > 0) unit.changes.wrote(table);
}

/** Inserts one row and gives its key, but does not record it as created. */
export async function insertTuple(
  unit: UnitOfWork,
  type: StoredType,
  columns: readonly Column[],
  values: unknown[],
): Promise<RowKey> {
  const { table } = type;
  const { pipeline } = unit.transaction;

  // A pipeline has the image come back with the key, to save a round trip.
  const imaged = pipeline && unit.isFollowed(table) ? imagedColumns(unit, table) : undefined;
  const text = await unit.value(
    `insert ${type.name} ${idsOf(columns)}${imaged ? " imaged" : ""}`,
    (_, dialect) => insertInto(dialect, table, columns, valuesOf([...type.key.columns, ...(imaged ?? [])])),
    values,
    pipeline && !imaged ? givenKey(type, columns, values) : undefined,
  );
  if (typeof text !== "string") throw ignored(type.name);
  const key = JSON.parse(text) as unknown[];
  if (imaged) unit.changes.wrote(table, writeOf(unit, table, [key.splice(type.key.columns.length)]));
  else unit.changes.wrote(table, await writeOfRows(unit, table, type.key.columns, [key]));
  return key;
}

function givenKey({ key }: StoredType, columns: readonly Column[], values: unknown[]): string | undefined {
  const parts = key.columns.map((column) => values[columns.indexOf(column)]);
  return parts.includes(undefined) ? undefined : JSON.stringify(parts);
}

/**
 * Inserts a row whose key and images nobody needs. The function has the result's text after the commit. The statement
 * itself judges the row by the `CREATE` rules of `subjects`, which must read no other row, and fails if one is broken.
 */
export async function insertUnseen(
  unit: UnitOfWork,
  values: Values,
  result: RowsByKey,
  subjects: readonly (StoredType | StoredField)[],
): Promise<() => string> {
  const { type } = result;
  const columns = [...values.keys()];
  const shown = choice(result.filter, { kind: "array", items: [result.output] }, constant([]));
  const make: Make = (planning, dialect) => {
    const rules = and(subjects.map((subject) => allowed(planning, subject, "CREATE", type)));
    return insertReturningResponse(dialect, type.table, columns, choice(rules, shown, NULL));
  };
  const name = `insert ${idOf(result)} ${idsOf(columns)} by ${idsOf(subjects)}`;
  const text = await unit.textLater(
    name,
    make,
    [...values.values()],
    subjects.length > 0 ? "null" : undefined,
  );
  unit.changes.wrote(type.table);
  return text;
}

function choice(filter: Filter, then: Output, otherwise: Output): Output {
  if (filter.kind === "constant") return filter.value ? then : otherwise;
  return { kind: "choice", filter, then, otherwise };
}
