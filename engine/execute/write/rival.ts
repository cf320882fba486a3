import type { Column, StoredType } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import { idOf } from "../../base/id-of.ts";
import { selectComputed } from "../../sql/select-computed.ts";
import { identity } from "../context/changes.ts";
import type { UnitOfWork, Values } from "../context/unit-of-work.ts";
import { findKey, readColumns } from "./lookups.ts";
import { sourcesOf, type Shiftable } from "./shiftable.ts";

/** The other row that holds what a unique group would hold in this row, or in a new one, once it had these values. */
export async function rivalIn(
  unit: UnitOfWork,
  type: StoredType,
  { unique, inputs }: Shiftable,
  key: RowKey | undefined,
  values: Values,
): Promise<RowKey | undefined> {
  if (!inputs.some((column) => values.has(column))) return undefined;
  const isWhole = inputs.every((column) => values.has(column));
  const held = key && !isWhole ? await readColumns(unit, type, key, inputs) : undefined;
  const valueOf = (column: Column): unknown =>
    values.has(column) ? values.get(column) : (held?.[inputs.indexOf(column)] ?? null);

  const wanted: unknown[] = [];
  for (const column of unique.columns)
    wanted.push(column.computed ? await computed(unit, type, column, valueOf) : valueOf(column));
  const holder = wanted.includes(null) ? null : await findKey(unit, type, unique, wanted, "live", null);
  return holder && (!key || identity(type, holder) !== identity(type, key)) ? holder : undefined;
}

async function computed(
  unit: UnitOfWork,
  type: StoredType,
  column: Column,
  valueOf: (source: Column) => unknown,
): Promise<unknown> {
  const sources = sourcesOf(type, column);
  const text = await unit.statement(
    "value",
    `computed ${idOf(column)}`,
    (_, dialect) => selectComputed(dialect, column, sources),
    sources.map(valueOf),
  );
  return JSON.parse(text as string);
}
