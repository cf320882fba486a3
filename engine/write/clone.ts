import type { End, RelationField, StoredField, StoredType } from "../../schema/model.ts";
import { storedFields, updateMembers } from "../api/members.ts";
import { columnsOf } from "../ends.ts";
import { badInput } from "../engine-error.ts";
import { keyEntries, keyFrom, keyInput, type RowKey } from "../keys.ts";
import type { Entries } from "../plan/late-values.ts";
import { keysWhere, partnersOf, readColumns, readRow } from "./lookups.ts";
import { permitNow } from "./permissions.ts";
import { sumOf } from "./row-input.ts";
import { tie } from "./sides.ts";
import type { Unit } from "./unit.ts";

/** Copies a row that is known to be there for the caller, and applies `changes` to the copy. */
export async function clone(
  unit: Unit,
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
  const later: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(changes)) {
    const { kind, field } = updateMembers(type).get(name)!;
    if (type.key.fields.includes(field) || field.kept) continue;
    if (kind === "add") input[field.name] = sumOf(field, input[field.name], value);
    else if (
      field.kind === "value" ||
      (!field.list && value && !/update|delete|disconnect/.test(Object.keys(value).join()))
    )
      input[name] = value;
    else later[name] = value;
  }

  const key = await unit.writes.create(unit, type, input);
  for (const field of storedFields(type)) {
    for (const end of field.kind === "relation" ? field.ends : [])
      await copyLinkRows(unit, end, original, key);
  }
  if (Object.keys(later).length > 0) await unit.writes.update(unit, type, key, later);
  return key;
}

/** A create input with the row's readable values, and its many-to-one and many-to-many links. */
async function copyOf(
  unit: Unit,
  type: StoredType,
  key: RowKey,
  wanted: (field: StoredField) => boolean,
): Promise<Record<string, unknown>> {
  const copied = storedFields(type).filter(
    (field) =>
      wanted(field) &&
      field.visible.result &&
      !field.kept &&
      (field.kind === "relation" ? field.ends.some(isCopied) : !field.column.computed),
  );
  await permitNow(unit, type, key, "READ", copied, false);

  const row = (await readRow(unit, type, key))!;
  const input = Object.create(null) as Record<string, unknown>;
  for (const field of copied) {
    const value = field.kind === "value" ? row[field.name] : await connections(unit, type, key, field);
    const bytes =
      field.kind === "value" && field.bytes && value
        ? await readColumns(unit, type, key, [field.bytes])
        : null;
    const { name, contentType } = (value ?? {}) as Entries;
    input[field.name] = bytes ? { name, contentType, data: bytes[0] } : value;
  }
  return input;
}

function isCopied(end: End): boolean {
  return end.kind === "linked" ? !end.relation.through : end.kind === "holds" && !end.relation.oneToOne;
}

async function connections(
  unit: Unit,
  type: StoredType,
  key: RowKey,
  field: RelationField,
): Promise<Entries | undefined> {
  const inputs: [string, Entries][] = [];
  for (const end of field.ends.filter(isCopied)) {
    const keys = (await partnersOf(unit, type, key, end, "visible")).map((partner) =>
      keyInput(end.target, partner),
    );
    if (keys.length > 0) inputs.push([end.target.name, { connect: field.list ? keys : keys[0] }]);
  }
  return field.target.kind === "stored" ? inputs[0]?.[1] : Object.fromEntries(inputs);
}

/** Links that are rows of a type are copied with their data. */
async function copyLinkRows(unit: Unit, end: End, original: RowKey, copy: RowKey): Promise<void> {
  if (end.kind !== "linked" || !end.relation.through) return;
  const { through } = end.relation;
  const near = through.references.find(({ columns }) => columns[0] === end.near.columns[0])!;
  const wanted = (field: StoredField): boolean =>
    !columnsOf(field).includes(near.columns[0]!) &&
    !(through.key.generated && through.key.fields.includes(field));

  for (const link of await keysWhere(unit, through, near.columns, [original], "visible")) {
    await unit.writes.create(unit, through, await copyOf(unit, through, link, wanted), {
      ties: [tie(near, copy)],
    });
  }
}
