import type { End, RelationField, StoredField, StoredType, ValueField } from "../../../schema/model.ts";
import { storedFields } from "../../api/members.ts";
import { columnsOf } from "../../../schema/ends.ts";
import { badInput } from "../../base/engine-error.ts";
import { entryOf, keyEntries, keyFrom, keyInput, type RowKey } from "../../api/keys.ts";
import type { Entries } from "../../base/is-object.ts";
import { exists, keysWhere, partnersOf, readColumns, readRow } from "./lookups.ts";
import { attaches } from "./nested.ts";
import { permitNow } from "./permissions.ts";
import { parentReference, referenceAt } from "./references.ts";
import { sumOf, splitInput } from "./row-input.ts";
import { closedSide } from "./other-side.ts";
import { couldLink, couldSet, couldSetWithin } from "./settable.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";

/** Copies a row that is known to be there for the caller, and applies `changes` to the copy. */
export async function clone(
  unit: UnitOfWork,
  type: StoredType,
  original: RowKey,
  changes: Entries,
  as: unknown,
): Promise<RowKey> {
  const chosen = as !== null && as !== undefined;
  if (!chosen && !type.key.generated)
    throw badInput(`The engine cannot make a key for ${type.name}. Give the copy's key in \`as\`.`);

  const input = await copyOf(unit, type, original, (field) => !type.key.fields.includes(field));
  for (const [name, value] of Object.entries(chosen ? keyEntries(type, keyFrom(type, as)) : {})) {
    input[name] = type.fields.get(name)!.kind === "relation" ? { connect: value } : value;
  }

  // Values and replaced to-ones go into the copy at once, where its constraints need them. The rest follow.
  const { values, relations } = splitInput({ type, key: original, values: new Map() }, changes);
  for (const [field, value, added] of values)
    if (!field.managed) input[field.name] = added ? sumOf(field, input[field.name], value) : value;
  const later: Record<string, unknown> = {};
  for (const field of new Set(relations.map(([relation]) => relation))) {
    const nested = relations.filter(([relation]) => relation === field).map(([, , parts]) => parts);
    const replaced =
      !field.list &&
      nested.some((parts) => attaches(parts) || parts.disconnect) &&
      !nested.some((parts) => parts.delete);
    (replaced ? input : later)[field.name] = changes[field.name];
  }

  const key = await unit.writes.create(unit, type, input);
  for (const field of storedFields(type)) {
    for (const end of field.kind === "relation" ? field.ends : [])
      if (end.kind === "linked" && !closedSide(end) && (await couldSet(unit, type, original, field)))
        await copyLinkRows(unit, end, original, key);
  }
  if (Object.keys(later).length > 0) await unit.writes.update(unit, type, key, later);
  return key;
}

/** A create input with the row's values, and its many-to-one and many-to-many links, that the caller could have set. */
async function copyOf(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  wanted: (field: StoredField) => boolean,
): Promise<Record<string, unknown>> {
  const candidates = storedFields(type).filter(
    (field) =>
      wanted(field) &&
      field.visible.result &&
      !field.managed &&
      (field.kind === "relation" ? field.ends.some(isCopied) : !field.column.computed),
  );
  const copied: StoredField[] = [];
  for (const field of candidates) if (await couldSet(unit, type, key, field)) copied.push(field);
  await permitNow(unit, type, key, "READ", [type, ...copied]);

  const row = (await readRow(unit, type, key))!;
  const input = Object.create(null) as Record<string, unknown>;
  for (const field of copied) {
    const value =
      field.kind === "value"
        ? await withoutMissingRows(unit, field, row[field.name])
        : await connections(unit, type, key, field);
    const bytes =
      field.kind === "value" && field.bytes && value
        ? await readColumns(unit, type, key, [field.bytes])
        : null;
    const { name, contentType } = (value ?? {}) as Entries;
    input[field.name] = bytes ? { name, contentType, data: bytes[0] } : value;
  }
  return input;
}

/** An embedded object keeps the key of a row that is gone. Its copy leaves that out, as a read does. */
async function withoutMissingRows(unit: UnitOfWork, field: ValueField, value: unknown): Promise<unknown> {
  if (field.type.kind !== "embedded" || !value) return value;
  if (Array.isArray(value)) {
    const items: unknown[] = [];
    for (const item of value) items.push(await withoutMissingRows(unit, field, item));
    return items;
  }

  const copy = Object.create(null) as Record<string, unknown>;
  for (const inner of storedFields(field.type)) {
    const held = entryOf(value as Entries, inner.name);
    if (held === undefined || !couldSetWithin(unit, inner)) continue;
    if (inner.kind === "value") copy[inner.name] = await withoutMissingRows(unit, inner, held);
    else if (held !== null && (await exists(unit, inner.target as StoredType, [held].flat(), "visible")))
      copy[inner.name] = held;
  }
  return copy;
}

function isCopied(end: End): boolean {
  return end.kind === "linked" ? !end.relation.through : end.kind === "holds" && !end.relation.oneToOne;
}

async function connections(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  field: RelationField,
): Promise<Entries | undefined> {
  const inputs: [string, Entries][] = [];
  for (const end of field.ends.filter(isCopied)) {
    const keys: unknown[] = [];
    for (const partner of await partnersOf(unit, type, key, end, "visible"))
      if (await couldLink(unit, end, partner)) keys.push(keyInput(end.target, partner));
    if (keys.length > 0) inputs.push([end.target.name, { connect: field.list ? keys : keys[0] }]);
  }
  return field.target.kind === "stored" ? inputs[0]?.[1] : Object.fromEntries(inputs);
}

/** Links that are rows of a type are copied with their data. */
async function copyLinkRows(unit: UnitOfWork, end: End, original: RowKey, copy: RowKey): Promise<void> {
  if (end.kind !== "linked" || !end.relation.through) return;
  const { through } = end.relation;
  const near = referenceAt(through, end.near);
  const wanted = (field: StoredField): boolean =>
    !columnsOf(field).includes(near.columns[0]!) &&
    !(through.key.generated && through.key.fields.includes(field));

  for (const link of await keysWhere(unit, through, near.columns, [original], "visible")) {
    await unit.writes.create(unit, through, await copyOf(unit, through, link, wanted), {
      parents: [parentReference(near, copy)],
    });
  }
}
