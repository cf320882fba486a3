import type { Column, End, StoredType, Unique } from "../../../schema/model.ts";
import type { Awaitable } from "../../base/awaitable.ts";
import { given } from "../../plan/bindings.ts";
import type { RowKey } from "../../api/keys.ts";
import { joinOf } from "../../plan/join.ts";
import { ALWAYS, and, columnTerm, equals } from "../../plan/logic.ts";
import { constant, NULL, plainRow, valuesOf } from "../../plan/outputs.ts";
import type { Filter, Join, Output } from "../../plan/plan.ts";
import type { Planning } from "../../plan/planning.ts";
import { live, reach, unguardedView } from "../../plan/reach.ts";
import { uniqueFilter } from "../../plan/rows.ts";
import { idOf, idsOf } from "../../base/id-of.ts";
import type { Unit } from "../context/unit.ts";

/** Which rows a look-up sees: the caller's, the caller's with the deleted ones, all live ones, or all. */
export type Sight = "visible" | "restorable" | "live" | "all";

export function sightOf(planning: Planning, type: StoredType, sight: Sight): Filter {
  if (sight === "visible" || sight === "restorable")
    return reach(planning, type, sight === "visible" ? "EXCLUDE" : "INCLUDE");
  return sight === "live" ? live(type) : ALWAYS;
}

/** The output of the first row that matches, or else null. */
export function firstOf(type: StoredType, filter: Filter, output: Output): Output {
  return {
    kind: "first",
    rows: { sources: [{ type, filter, order: [] }], directions: [] },
    outputs: [output],
    otherwise: NULL,
  };
}

/** The row whose key is the first of the given values. */
export function byKey(type: StoredType): Filter {
  return equals(type.key.columns, given);
}

export function exists(unit: Unit, type: StoredType, key: RowKey, sight: Sight): Awaitable<true | null> {
  return matches(unit, type, key, sight, (planning) => sightOf(planning, type, sight));
}

/** Whether a row matches a filter, which is planned once for each `name`. */
export function matches(
  unit: Unit,
  type: StoredType,
  key: RowKey,
  name: string,
  filter: (planning: Planning) => Filter,
): Awaitable<true | null> {
  return unit.read(
    `matches ${type.name} ${name}`,
    (planning) => firstOf(type, and([byKey(type), filter(planning)]), constant(true)),
    key,
  );
}

export function findKey(
  unit: Unit,
  type: StoredType,
  unique: Unique,
  values: readonly unknown[],
  sight: Sight,
): Awaitable<RowKey | null> {
  const plan = (planning: Planning): Output =>
    firstOf(
      type,
      and([uniqueFilter(unique, (bindings) => bindings.given), sightOf(planning, type, sight)]),
      valuesOf(type.key.columns),
    );
  return unit.read(`find ${idOf(unique)} ${sight}`, plan, values);
}

export function readColumns(
  unit: Unit,
  type: StoredType,
  key: RowKey,
  columns: readonly Column[],
): Awaitable<unknown[] | null> {
  return unit.read(`columns ${idsOf(columns)}`, () => firstOf(type, byKey(type), valuesOf(columns)), key);
}

/** A row as hooks see it. */
export function readRow(
  unit: Unit,
  type: StoredType,
  key: RowKey,
): Awaitable<Record<string, unknown> | null> {
  return unit.read(`row ${type.name}`, () => firstOf(type, byKey(type), plainRow(type)), key);
}

/** The keys of the rows at the far end of a relation, in order. */
export async function partnersOf(
  unit: Unit,
  type: StoredType,
  key: RowKey,
  end: End,
  sight: Sight,
): Promise<RowKey[]> {
  const plan = (planning: Planning): Output =>
    firstOf(
      type,
      byKey(type),
      keysOf(end.target, sightOf(planning, end.target, sight), joinOf(end, unguardedView(planning))),
    );
  return (await unit.read<RowKey[] | null>(`partners ${endId(end)} ${sight}`, plan, key)) ?? [];
}

export function isPartner(
  unit: Unit,
  type: StoredType,
  key: RowKey,
  end: End,
  partner: RowKey,
): Awaitable<true | null> {
  return matches(unit, type, [...key, ...partner], `partner ${endId(end)}`, (planning) => ({
    kind: "related",
    join: joinOf(end, unguardedView(planning)),
    type: end.target,
    filter: equals(end.target.key.columns, (index) => given(key.length + index)),
  }));
}

/** The keys of the rows whose columns hold one of some tuples, in order. */
export function keysWhere(
  unit: Unit,
  type: StoredType,
  columns: readonly Column[],
  tuples: readonly RowKey[],
  sight: Sight,
): Awaitable<RowKey[]> {
  const plan = (planning: Planning): Output =>
    keysOf(type, and([{ kind: "among", columns, tuples: given(0) }, sightOf(planning, type, sight)]));
  return unit.read(`keys ${type.name} ${idsOf(columns)} ${sight}`, plan, [tuples]);
}

function keysOf(type: StoredType, filter: Filter, join?: Join): Output {
  const { columns } = type.key;
  const rows = {
    sources: [{ type, filter, join, order: columns.map(columnTerm) }],
    directions: columns.map(() => "ASC" as const),
  };
  return { kind: "list", rows, outputs: [valuesOf(columns)] };
}

export function endId(end: End): string {
  return end.kind === "linked" ? idOf(end.near) : end.kind + idOf(end.relation);
}
