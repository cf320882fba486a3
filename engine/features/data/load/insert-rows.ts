import type { Column, StoredType } from "../../../../schema/model.ts";
import { given } from "../../../plan/bindings.ts";
import { EngineError } from "../../../base/engine-error.ts";
import type { RowKey } from "../../../api/keys.ts";
import { valuesOf } from "../../../plan/outputs.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { insertInto } from "../../../sql/modify.ts";
import { joined, nothing, sql, type Sql } from "../../../sql/sql.ts";
import { idsOf } from "../../../base/id-of.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { explained } from "../../../execute/write/violations.ts";
import { Violation } from "../../../store/session.ts";
import { cellIndex, hasKey, keyIndexes, type NewRow } from "./new-row.ts";
import { located } from "./place.ts";

/** A few sizes of statement cover any number of rows, so few are ever prepared. */
const ROWS_IN_STATEMENT = [64, 8, 1];
const MAX_BOUND_VALUES = 4000;

/**
 * Inserts rows of one type, many in each statement, and names the row that the database refuses.
 * With `learnKeys`, the keys that the database makes are put in the rows.
 */
export async function insertRows(
  unit: UnitOfWork,
  type: StoredType,
  rows: readonly NewRow[],
  learnKeys: boolean,
): Promise<void> {
  try {
    await unit.transaction.savepoint(async () => {
      for (const run of runsOf(rows)) await insertRun(unit, run, learnKeys);
    });
  } catch (error) {
    if (!(error instanceof Violation)) throw error;
    for (const row of rows) {
      try {
        await insertRun(unit, [row], false);
      } catch (cause) {
        throw refused(explained(cause, type), row, cause);
      }
    }
    throw explained(error, type);
  }
  unit.changes.tables.add(type.table);
}

/** Inserts tuples of values, and gives how many were new. */
export async function insertTuples(
  unit: UnitOfWork,
  table: string,
  columns: readonly Column[],
  tuples: readonly (readonly unknown[])[],
  { indexes = columns.map((_, index) => index), ifAbsent = false },
): Promise<number> {
  const name = `load ${idsOf(columns)}`;
  let [next, inserted] = [0, 0];
  for (const size of ROWS_IN_STATEMENT) {
    if (size > 1 && size * columns.length > MAX_BOUND_VALUES) continue;
    const make = (_: unknown, dialect: Dialect): Sql =>
      sql`${insertMany(dialect, table, columns, size)}${ifAbsent ? sql` on conflict do nothing` : nothing}`;
    while (tuples.length - next >= size) {
      const values: unknown[] = [];
      for (const end = next + size; next < end; next++)
        for (const index of indexes) values.push(tuples[next]![index]);
      inserted += await unit.statement("run", `${name} ${size}`, make, values);
    }
  }
  return inserted;
}

function insertMany(dialect: Dialect, table: string, columns: readonly Column[], count: number): Sql {
  if (count === 1) return insertInto(dialect, table, columns);
  const row = (_: unknown, at: number): Sql =>
    sql`(${joined(columns.map((column, index) => dialect.stored(given(at * columns.length + index), column)))})`;
  const names = joined(columns.map(({ name }) => dialect.name(name)));
  return sql`insert into ${dialect.table(table)} (${names}) values ${joined(Array.from({ length: count }, row))}`;
}

/** Rows that give the same columns. Those without a key keep their order, since it decides their keys. */
function runsOf(rows: readonly NewRow[]): NewRow[][] {
  const runs: NewRow[][] = [];
  const keyed = new Map<string, NewRow[]>();
  let run: NewRow[] | undefined;
  for (const row of rows) {
    if (!run || !sameColumns(run[0]!.cells, row.cells)) {
      const shape = row.cells.map((cell) => (cell === undefined ? 0 : 1)).join("");
      run = keyed.get(shape);
      if (!run) runs.push((run = []));
      if (hasKey(row)) keyed.set(shape, run);
    }
    run.push(row);
  }
  return runs;
}

function sameColumns(a: readonly unknown[], b: readonly unknown[]): boolean {
  for (let index = 0; index < a.length; index++)
    if ((a[index] === undefined) !== (b[index] === undefined)) return false;
  return true;
}

async function insertRun(unit: UnitOfWork, rows: readonly NewRow[], learnKeys: boolean): Promise<void> {
  const { type, cells } = rows[0]!;
  const columns = type.columns.filter((_, index) => cells[index] !== undefined);
  const indexes = columns.map((column) => cellIndex(type, column));
  const keyless = keyIndexes(type).some((index) => cells[index] === undefined);
  if (!(keyless && learnKeys) && columns.length > 0) {
    const tuples = rows.map((row) => row.cells);
    return void (await insertTuples(unit, type.table, columns, tuples, { indexes }));
  }

  // A statement of several rows may return their keys in any order.
  const name = `load and return ${type.name} ${idsOf(columns)}`;
  const make = (_: unknown, dialect: Dialect): Sql =>
    insertInto(dialect, type.table, columns, valuesOf(type.key.columns));
  for (const row of rows) {
    const values = indexes.map((index) => row.cells[index]);
    const key = JSON.parse((await unit.statement("value", name, make, values)) as string) as RowKey;
    keyIndexes(type).forEach((index, at) => (row.cells[index] = key[at]));
  }
}

function refused(error: unknown, row: NewRow, cause: unknown): unknown {
  if (!(error instanceof EngineError && cause instanceof Violation && cause.kind === "unique"))
    return located(error, row);
  const values = row.cells.filter((_, index) => cause.names.includes(row.type.columns[index]!.name));
  const shown = values.map((value) => JSON.stringify(value)).join(" and ");
  const message = shown ? `${error.message.slice(0, -1)}: ${shown}.` : error.message;
  return located(new EngineError(error.code, message, error.extensions), row);
}
