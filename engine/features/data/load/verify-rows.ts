import type { RelationField, StoredType, Unique } from "../../../../schema/model.ts";
import { storedFields } from "../../../api/members.ts";
import { given } from "../../../plan/bindings.ts";
import { details, EngineError } from "../../../base/engine-error.ts";
import { isSameKey, type RowKey } from "../../../api/keys.ts";
import { memoize } from "../../../base/memoize.ts";
import { ALWAYS, and, columnTerm, isNull, not } from "../../../plan/logic.ts";
import { firstOf, valuesOf } from "../../../plan/outputs.ts";
import { notDeleted } from "../../../plan/visible-rows.ts";
import { condition } from "../../../sql/condition.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { Statement } from "../../../sql/scope.ts";
import { joined, lines, sql, type Sql } from "../../../sql/sql.ts";
import { termValue } from "../../../sql/term.ts";
import { idOf } from "../../../base/id-of.ts";
import { requirePartner, verifyAfterwards } from "../../../execute/write/integrity.ts";
import { settle } from "../../../execute/write/transact.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { failedCheck } from "../../../execute/write/violations.ts";
import { keyOf, type NewRow } from "./new-row.ts";
import { located, type Place } from "./place.ts";
import { keyGroup } from "../../../execute/write/lookups.ts";
import { openToTwins } from "../../../execute/write/twins.ts";
import { uniqueForm } from "../../../sql/select-twin.ts";

// The rules that the database cannot state. Where one statement can judge many rows, it does.

export interface StoredRow extends Place {
  readonly type: StoredType;
  readonly key: RowKey;
}

/** The required to-ones that other rows hold. */
const heldAndRequired = memoize((type: StoredType) =>
  storedFields(type).filter(
    (field): field is RelationField =>
      field.kind === "relation" &&
      field.required &&
      !field.list &&
      field.ends.some(({ kind }) => kind !== "holds"),
  ),
);

/** Whether a row of the type can be judged only once all other rows are there. */
export function dependsOnOthers(type: StoredType): boolean {
  return type.overlaps.length + heldAndRequired(type).length > 0;
}

export async function verifyAmongOthers(unit: UnitOfWork, row: StoredRow): Promise<void> {
  const { type, key } = row;
  for (const { ends, name } of heldAndRequired(type)) requirePartner(unit, type, key, ends, name);
  if (type.overlaps.length > 0) verifyAfterwards(unit, type, key);
  try {
    await settle(unit);
  } catch (error) {
    throw located(error, row);
  }
}

export async function verifyChecks(
  unit: UnitOfWork,
  type: StoredType,
  rows: readonly NewRow[],
): Promise<void> {
  for (const check of type.checks) {
    const failing = and([
      { kind: "among", columns: type.key.columns, tuples: given(0) },
      { kind: "expression", sql: `not (${check.sql}\n)` },
    ]);
    const key = await unit.read<RowKey | null>(
      `failing ${idOf(check)}`,
      () => firstOf(type, failing, valuesOf(type.key.columns)),
      [rows.map(keyOf)],
    );
    if (key)
      throw located(failedCheck(type, check), rows.find((row) => isSameKey(keyOf(row), key)) ?? rows[0]!);
  }
}

/** Looks for two spellings of one value, such as "1.5" and "1.50", where an index lets them in. */
export async function verifyUniques(unit: UnitOfWork, type: StoredType): Promise<void> {
  for (const unique of openToTwins(type, unit.execution.runtime.store.dialect)) {
    const [twins] = await unit.statement(
      "rows",
      `twins ${idOf(unique)}`,
      (_, dialect) => selectTwins(dialect, type, unique),
      [],
    );
    if (!twins) continue;
    const names = unique.fields.map(({ name }) => name).join(" and ");
    const message = `Two rows of ${type.name} have the same ${names}: ${twins.join(" and ")}.`;
    throw new EngineError("UNIQUE_VIOLATION", message, details(type, unique.fields));
  }
}

function selectTwins(dialect: Dialect, type: StoredType, unique: Unique): Sql {
  const { columns } = unique;
  const row = new Statement(dialect, termValue).top().inner(type.name, true);
  const shown = columns.map(
    (column) => sql`min(${dialect.json(row.column(column), column.storage, column)})`,
  );
  const compared = columns.map((column) => uniqueForm(row, unique, column));
  const complete = and([
    unique === keyGroup(type) ? ALWAYS : notDeleted(type),
    ...columns.map((column) => not(isNull(columnTerm(column)))),
  ]);
  return lines(
    sql`select ${joined(shown)} from ${dialect.table(type.table)} as ${row.alias}`,
    sql`where ${condition(complete, row, "probe")}`,
    sql`group by ${joined(compared)} having count(*) > 1 limit 1`,
  );
}
