import type { Field, RelationField, Shape } from "../api/model.ts";
import { itemOf, type Draft } from "../form/draft.ts";
import type { Summary } from "../rows/summary.ts";

/** In characters. A tab's storage holds about five million, and is written at each key. */
const MAX_STORED = 500_000;

type FrozenRow = Omit<Summary, "type"> & { readonly type: string };

/** A draft as JSON can hold it: a related row has the name of its type. */
export function freeze(field: Field, draft: Draft): unknown {
  return mapRows(field, draft, (_, row) => ({ ...(row as Summary), type: (row as Summary).type.name }));
}

export function thaw(field: Field, frozen: unknown): Draft {
  return mapRows(field, frozen, ({ targets }, row) => ({
    ...(row as FrozenRow),
    type: targets.find(({ name }) => name === (row as FrozenRow).type) ?? targets[0],
  })) as Draft;
}

export function isSameFrozen(a: unknown, b: unknown): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

export function isStorable(field: Field, frozen: unknown): boolean {
  return !holdsSecret(field) && JSON.stringify(frozen).length <= MAX_STORED;
}

/** A field that cannot be read back, or that is named like a password, is taken for one. */
function holdsSecret(field: Field, outer: readonly Shape[] = []): boolean {
  if (field.kind === "scalar")
    return field.password === true || !field.readable || /pass(word|wd|phrase)/i.test(field.name);
  if (field.kind !== "embedded" || outer.includes(field.shape)) return false;
  return field.shape.fields.some((inner) => holdsSecret(inner, [...outer, field.shape]));
}

function mapRows(
  field: Field,
  value: unknown,
  convert: (field: RelationField, row: unknown) => unknown,
): unknown {
  if (value === null) return null;
  if (field.list) return (value as unknown[]).map((item) => mapRows(itemOf(field), item, convert));
  if (field.kind === "relation") return convert(field, value);
  if (field.kind !== "embedded") return value;
  const entries = new Map(Object.entries(value as object));
  return Object.fromEntries(
    field.shape.fields.map((inner) => [inner.name, mapRows(inner, entries.get(inner.name) ?? null, convert)]),
  );
}
