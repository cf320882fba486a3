import type { Column, End, StoredType, Unique } from "../../../schema/model.ts";
import { andThen, type Awaitable } from "../../base/awaitable.ts";
import { given } from "../../plan/bindings.ts";
import { keyText, type RowKey } from "../../api/keys.ts";
import { byKey, byKeys, keyOutput, rowOf, namedByNumber } from "../../plan/by-key.ts";
import { joinOf } from "../../plan/join.ts";
import { ALWAYS, and, columnTerm } from "../../plan/logic.ts";
import { constant, firstOf, NULL, plainRow, valuesOf } from "../../plan/outputs.ts";
import type { Filter, Join, Output } from "../../plan/plan.ts";
import type { Planning } from "../../plan/planning.ts";
import { notDeleted, visibleRows, unguardedView } from "../../plan/visible-rows.ts";
import { namedRows } from "../../plan/named-row.ts";
import { uniqueKeys } from "../../api/members.ts";
import { formOf } from "../../../schema/scalars/canonical.ts";
import { idOf, idsOf } from "../../base/id-of.ts";
import { firstSpelling } from "./first-spellings.ts";
import { movingKey } from "./moving-rows.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";

/** Which rows a look-up sees: the caller's, the caller's with the deleted ones, all live ones, or all. */
export type RowScope = "visible" | "restorable" | "live" | "all";

function rowsIn(planning: Planning, type: StoredType, scope: RowScope): Filter {
  if (scope === "visible" || scope === "restorable")
    return visibleRows(planning, type, scope === "visible" ? "EXCLUDE" : "INCLUDE");
  return scope === "live" ? notDeleted(type) : ALWAYS;
}

export function exists(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  scope: RowScope,
  likely?: true | null,
): Awaitable<true | null> {
  return matches(unit, type, key, scope, (planning) => rowsIn(planning, type, scope), likely);
}

/** Whether a row matches a filter, which is planned once for each `name`. */
export function matches(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  name: string,
  filter: (planning: Planning) => Filter,
  likely?: true | null,
): Awaitable<true | null> {
  return unit.read(
    `matches ${type.name} ${name}`,
    (planning) => rowOf(planning, type, constant(true), filter(planning)),
    key,
    likely,
  );
}

export function findKey(
  unit: UnitOfWork,
  type: StoredType,
  unique: Unique,
  values: readonly unknown[],
  scope: RowScope,
  likely?: RowKey | null,
): Awaitable<RowKey | null> {
  const live = scope === "visible" || scope === "live";
  const plan = (planning: Planning): Output => ({
    kind: "first",
    rows: namedRows(type, unique, (bindings) => bindings.given, rowsIn(planning, type, scope), live),
    outputs: [keyOutput(type)],
    otherwise: NULL,
  });
  const found = unit.read<RowKey | null>(`find ${idOf(unique)} ${scope}`, plan, values, likely);
  if (!type.key.locator) return found;
  return andThen(found, async (row) => {
    // A key that several rows have chooses none of them, so it gets no rowid.
    if (!row || unique === keyGroup(type)) return row && row.slice(0, -1);
    return (await rowKeys(unit, type, [row]))[0]!;
  });
}

/** The key, as one of the groups by which a row is named. */
export function keyGroup(type: StoredType): Unique {
  return uniqueKeys(type).values().next().value!;
}

/**
 * A caller's key as its row spells it, which is how references hold it and how the other look-ups take it. The key
 * of no row stays as it is, unless the operation is waiting for it under another spelling.
 */
export function storedKey(unit: UnitOfWork, type: StoredType, key: RowKey): Awaitable<RowKey> {
  if (type.key.moves) throw namedByNumber(type);
  if (!type.key.columns.some(formOf)) return key;
  return andThen(
    findKey(unit, type, keyGroup(type), key, "all", key),
    (found) => found ?? firstSpelling(unit, type, key),
  );
}

export function readColumns(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  columns: readonly Column[],
): Awaitable<unknown[] | null> {
  return unit.read(`columns ${idsOf(columns)}`, (planning) => rowOf(planning, type, valuesOf(columns)), key);
}

/** A row as hooks see it. */
export function readRow(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
): Awaitable<Record<string, unknown> | null> {
  return unit.read(`row ${type.name}`, (planning) => rowOf(planning, type, plainRow(type)), key);
}

/** The keys of the rows at the far end of a relation, in order. */
export async function partnersOf(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  end: End,
  scope: RowScope,
): Promise<RowKey[]> {
  const plan = (planning: Planning): Output =>
    rowOf(
      planning,
      type,
      keysOf(end.target, rowsIn(planning, end.target, scope), joinOf(end, unguardedView(planning))),
    );
  const found = await unit.read<RowKey[] | null>(`partners ${endId(end)} ${scope}`, plan, key);
  return rowKeys(unit, end.target, found ?? []);
}

export function isPartner(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  end: End,
  partner: RowKey,
): Awaitable<true | null> {
  const plan = (planning: Planning): Output => {
    const join = joinOf(end, unguardedView(planning));
    const filter = byKey(planning, end.target, given(1));
    const related: Filter = { kind: "related", join, type: end.target, filter };
    return firstOf(type, and([byKey(planning, type, given(0)), related]), constant(true));
  };
  return unit.read(`partner ${type.name} ${endId(end)}`, plan, [key, partner]);
}

/** The keys of the rows whose columns hold one of some tuples, in order. */
export function keysWhere(
  unit: UnitOfWork,
  type: StoredType,
  columns: readonly Column[],
  tuples: readonly RowKey[],
  scope: RowScope,
  likely?: RowKey[],
): Awaitable<RowKey[]> {
  const plan = (planning: Planning): Output =>
    keysOf(type, and([{ kind: "among", columns, tuples: given(0) }, rowsIn(planning, type, scope)]));
  const found = unit.read<RowKey[]>(`keys ${type.name} ${idsOf(columns)} ${scope}`, plan, [tuples], likely);
  return andThen(found, (rows) => rowKeys(unit, type, rows));
}

/** The keys of the rows that some keys name, in order. */
export function keysAmong(
  unit: UnitOfWork,
  type: StoredType,
  keys: readonly RowKey[],
  scope: RowScope,
  likely?: RowKey[],
): Awaitable<RowKey[]> {
  const plan = (planning: Planning): Output =>
    keysOf(type, and([byKeys(planning, type, given(0)), rowsIn(planning, type, scope)]));
  const found = unit.read<RowKey[]>(`among ${type.name} ${scope}`, plan, [keys], likely);
  return andThen(found, (rows) => rowKeys(unit, type, rows));
}

/** From what `keyOutput` gave for some rows. Only one that its key does not name, or not alone, keeps its rowid. */
export function rowKeys(unit: UnitOfWork, type: StoredType, rows: RowKey[]): Awaitable<RowKey[]> {
  if (!type.key.locator || rows.length === 0) return rows;
  if (type.key.moves) return rows.map((row) => movingKey(unit, type, row));
  const keyOf = (row: RowKey): unknown[] => row.slice(0, -1);
  const plan = (): Output => keysOf(type, { kind: "among", columns: type.key.columns, tuples: given(0) });
  return andThen(unit.read<RowKey[]>(`namesakes ${type.name}`, plan, [rows.map(keyOf)]), (named) => {
    const rowids = new Map<string, unknown>();
    for (const row of named) {
      const text = keyText(keyOf(row));
      rowids.set(text, rowids.has(text) ? null : row.at(-1));
    }
    return rows.map((row) => {
      const [key, rowid] = [keyOf(row), row.at(-1) as string];
      return rowids.get(keyText(key)) === rowid ? key : Object.assign(key, { rowid });
    });
  });
}

export function keysOf(type: StoredType, filter: Filter, join?: Join): Output {
  const { columns } = type.key;
  const rows = {
    sources: [{ type, filter, join, order: columns.map(columnTerm) }],
    directions: columns.map(() => "ASC" as const),
  };
  return { kind: "list", rows, outputs: [keyOutput(type)] };
}

export function endId(end: End): string {
  return end.kind === "linked" ? idOf(end.near) : end.kind + idOf(end.relation);
}
