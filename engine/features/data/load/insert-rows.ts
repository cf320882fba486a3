import type { StoredType } from "../../../../schema/model.ts";
import { EngineError } from "../../../base/engine-error.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { insertTuple, insertTuples } from "../../../execute/write/inserts.ts";
import { explained } from "../../../execute/write/violations.ts";
import { Violation } from "../../../store/session.ts";
import { cellIndex, hasKey, keyIndexes, type NewRow } from "./new-row.ts";
import { located } from "./place.ts";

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
  if (type.key.moves)
    throw new EngineError(
      "FORBIDDEN",
      `${type.name} has no key, so no rows can be loaded into it. Create them with a mutation, or give the table a primary key.`,
    );
  const isKeyed = rows.some(hasKey);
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
  // Otherwise the next row that anyone creates would get one of these keys.
  const catchUp = isKeyed && unit.execution.runtime.store.dialect.adopted?.catchUp?.(type.table);
  if (catchUp) await unit.transaction.value(catchUp);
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
    return insertTuples(unit, type.table, columns, tuples, { indexes });
  }

  // A statement of several rows may return their keys in any order.
  for (const row of rows) {
    const values = indexes.map((index) => row.cells[index]);
    const key = await insertTuple(unit, type, columns, values);
    keyIndexes(type).forEach((index, at) => (row.cells[index] = key[at]));
  }
}

function refused(error: unknown, row: NewRow, cause: unknown): unknown {
  if (!(error instanceof EngineError && cause instanceof Violation && cause.kind === "unique"))
    return located(error, row);
  const values = row.cells.filter((_, index) => cause.names.includes(row.type.columns[index]!.name));
  const shown = values.map((value) => JSON.stringify(value)).join(" and ");
  const message = shown ? `${error.message.split(".")[0]}: ${shown}.` : error.message;
  return located(new EngineError(error.code, message, error.extensions), row);
}
