import type { Action, Column, End, StoredField, StoredType } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import { idOf } from "../../base/id-of.ts";
import { asBefore, wholly } from "../../plan/as-before.ts";
import { given } from "../../plan/bindings.ts";
import { ALWAYS, not } from "../../plan/logic.ts";
import { constant, valuesOf } from "../../plan/outputs.ts";
import type { Filter } from "../../plan/plan.ts";
import type { Planning } from "../../plan/planning.ts";
import { anyColumnOf, columnName, reachesOf, type Reaches } from "../../plan/rule-reach.ts";
import { allowed } from "../../plan/visible-rows.ts";
import { withFormerTables } from "../../sql/former-tables.ts";
import { selectByKeys } from "../../sql/select.ts";
import type { Journal } from "../context/journal.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";

// A write must not supply its own authority. These keep the journal, and judge rules by it.

/** What may have rules. */
export type Guarded = StoredType | StoredField;

export function reaches({ execution }: UnitOfWork): Reaches {
  return reachesOf(execution.runtime);
}

export function noteInserted(unit: UnitOfWork, { table }: StoredType, key: RowKey): void {
  if (!unit.journal) return;
  noteWritten(unit.journal, [table]);
  if (reaches(unit).tables.has(table)) unit.journal.create(table, key);
}

export function noteLink(
  unit: UnitOfWork,
  { relation, near }: Extract<End, { kind: "linked" }>,
  key: RowKey,
  partner: RowKey,
  existed: boolean,
): void {
  if (!unit.journal) return;
  noteWritten(unit.journal, [relation.table]);
  const pair = near === relation.sides[0] ? [...key, ...partner] : [...partner, ...key];
  if (reaches(unit).tables.has(relation.table))
    unit.journal.change(relation.table, pair, existed ? pair : undefined);
}

/** Keeps what rules read of some rows, before these columns are set, or else before the rows are deleted. */
export async function keepFormer(
  unit: UnitOfWork,
  type: StoredType,
  keys: readonly RowKey[],
  columns?: readonly Column[],
): Promise<void> {
  const journal = unit.journal!;
  const { table } = type;
  const names = columns ? [...columns.map(columnName), anyColumnOf(table)] : [table];
  noteWritten(journal, names);
  const kept = reaches(unit).tables.get(table)?.columns;
  if (!kept || (columns && !kept.some((column) => names.includes(columnName(column))))) return;

  const unkept = keys.filter((key) => !journal.hasChanged(table, key));
  if (unkept.length === 0) return;
  const rows = await unit.statement(
    "rows",
    `former ${type.name}`,
    (_, dialect) => selectByKeys(dialect, type, ALWAYS, valuesOf(kept)),
    [unkept],
  );
  for (const [index, text] of rows as [number, string][])
    journal.change(table, unkept[index]!, JSON.parse(text) as unknown[]);
}

function noteWritten({ chain }: Journal, names: readonly string[]): void {
  for (const { written } of chain) for (const name of names) written.add(name);
}

/** Whether the root field has written anything that the subject's rules read. */
export function mayHaveChanged(unit: UnitOfWork, subject: Guarded): boolean {
  const reach = reaches(unit).bySubject.get(subject);
  // Another program's triggers may write anything.
  if (!unit.journal || !reach || unit.isAdopted) return true;
  for (const name of unit.journal.written) if (reach.columns.has(name) || reach.tables.has(name)) return true;
  return false;
}

/** Whether the root field has changed a row that the paths of the subject's rules may lead to. */
export function pathHasChanged(unit: UnitOfWork, subject: Guarded): boolean {
  const { journal } = unit;
  if (!journal) return false;
  const tables = reaches(unit).bySubject.get(subject)?.tables ?? [];
  return [...tables].some((table) => journal.changed(table).length > 0);
}

/** Whether a rule holds on all of these rows without the help of the root field's own writes. */
export async function heldBefore(
  unit: UnitOfWork,
  type: StoredType,
  keys: readonly RowKey[],
  action: Action,
  subject: Guarded,
): Promise<boolean> {
  if (!pathHasChanged(unit, subject)) return true;
  const rule = (planning: Planning): Filter => allowed(planning, subject, action, type);
  return (await failingBefore(unit, type, keys, `held before ${action} ${idOf(subject)}`, rule)).length === 0;
}

/** The places in `keys` of the rows that the caller's rules did not show before the root field. */
export function hiddenBefore(unit: UnitOfWork, type: StoredType, keys: readonly RowKey[]): Promise<number[]> {
  const rule = (planning: Planning): Filter => wholly(type, allowed(planning, type, "READ"));
  return failingBefore(unit, type, keys, `hidden before ${type.name}`, rule);
}

async function failingBefore(
  unit: UnitOfWork,
  type: StoredType,
  keys: readonly RowKey[],
  name: string,
  ruleOf: (planning: Planning) => Filter,
): Promise<number[]> {
  const { tables } = reaches(unit);
  const before = given<Journal>(1);
  const failing = (await unit.statement(
    "rows",
    name,
    (planning, dialect) => {
      const rule = asBefore(planning, ruleOf(planning), tables, before);
      return selectByKeys(withFormerTables(dialect, tables, before), type, not(rule), constant(true));
    },
    [keys, unit.journal],
  )) as [index: number][];
  return failing.map(([index]) => index).sort((a, b) => a - b);
}
