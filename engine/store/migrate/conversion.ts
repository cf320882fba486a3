import type { Default, EmbeddedType, StoredField } from "../../../schema/model.ts";
import { timeAs } from "../../../schema/scalars/storages.ts";
import { leafValue } from "../../api/leaf-value.ts";
import { checkConstraint } from "../../api/constraints.ts";
import type { Entries } from "../../base/is-object.ts";
import { cast } from "./cast.ts";
import { matchNames } from "./match-names.ts";
import { defaultOf, fieldRecord } from "./record-model.ts";
import { same, type FieldRecord, type ModelRecord, type NameRecord } from "./record.ts";

/**
 * Turns a value of the old field into one of the new, both as the API spells them. It is never given null. It
 * throws where the new field cannot hold the value, and calls `lose` with the name of each part that it drops.
 */
export type Conversion = (value: unknown, lose: (part: string) => void) => unknown;

export interface ConversionContext {
  readonly before: ModelRecord;
  readonly now: string;
  /** How the key of a stored type changes, for the to-ones inside embedded objects. Undefined if it does not. */
  keyConversion(before: string, after: string): Conversion | undefined;
  /** Set for revisions, which cannot be edited: the old names of the fields of the type that they record. */
  readonly revisionNames?: ReadonlyMap<string, string> | undefined;
}

const UNKNOWN: FieldRecord = { name: "", kind: "scalar", type: "", required: false };

/** Undefined where every value of the old field is one of the new as it stands. */
export function conversionOf(
  before: FieldRecord | undefined,
  after: StoredField,
  context: ConversionContext,
): Conversion | undefined {
  if (before && !differs(before, after, context, new Set())) return undefined;
  return (value, lose) => convert(value, before ?? UNKNOWN, after, context, lose);
}

/** Gives null for what does not convert. */
export function orNull(conversion: Conversion | undefined): Conversion | undefined {
  if (!conversion) return undefined;
  return (value, lose) => {
    try {
      return conversion(value, lose);
    } catch {
      return null;
    }
  };
}

/** What the rows that are already there get in a field that they lack. Undefined where there is nothing to give. */
export function fillOf(field: StoredField, now: string): unknown {
  if (field.kind === "value" && field.password) return undefined;
  const fill: Default | undefined =
    field.migrationValue ?? (field.kind === "value" ? defaultOf(field) : undefined);
  if (fill?.kind !== "now") return fill?.value ?? undefined;
  return field.kind === "value" ? timeAs(field.column.storage, now) : undefined;
}

function differs(
  before: FieldRecord,
  after: StoredField,
  context: ConversionContext,
  seen: Set<string>,
): boolean {
  const now = fieldRecord(after);
  const shape = ({ kind, list, constraint, password }: FieldRecord): unknown => [
    kind,
    list,
    constraint,
    password,
  ];
  if (!same(shape(before), shape(now))) return true;
  if (after.kind === "relation") return context.keyConversion(before.type, now.type) !== undefined;

  const { type } = after;
  if (type.kind === "scalar") return before.type !== type.name;
  if (type.kind === "enum") {
    const old = valuesOf(before, context);
    const kept = [...matchNames(old, type.values, (value) => value)];
    return kept.length < old.length || kept.some(([value, was]) => value.name !== was.name);
  }

  const pair = `${before.type} ${type.name}`;
  if (seen.has(pair)) return false;
  seen.add(pair);
  const { fields, matches, dropped } = fieldsOf(before, type, context);
  return (
    dropped.length > 0 ||
    fields.some((field) => {
      const old = matches.get(field);
      if (!old) return field.required || fillOf(field, context.now) !== undefined;
      return (
        old.name !== field.name || (field.required && !old.required) || differs(old, field, context, seen)
      );
    })
  );
}

function convert(
  value: unknown,
  before: FieldRecord,
  after: StoredField,
  context: ConversionContext,
  lose: (part: string) => void,
): unknown {
  const item = (each: unknown): unknown => {
    if (each !== null) return convertItem(each, before, after, context, lose);
    if (after.list && after.itemsRequired) throw new TypeError("The list holds a null.");
    return null;
  };
  const holdsJson = after.kind === "value" && after.type.kind === "scalar" && after.type.storage === "json";
  // A composite key is an array too, but is one item.
  const items = Array.isArray(value) && (before.list || before.kind !== "relation") ? value : [value];

  let result: unknown;
  if (after.list) {
    result = items.map(item);
  } else if (before.list && !holdsJson) {
    if (items.length > 1) lose(`the items after the first of ${after.owner.name}.${after.name}`);
    result = item(items[0] ?? null);
  } else {
    result = item(value);
  }
  if (after.kind === "value" && !before.password) checkConstraint(after, result);
  return result;
}

function convertItem(
  value: unknown,
  before: FieldRecord,
  after: StoredField,
  context: ConversionContext,
  lose: (part: string) => void,
): unknown {
  if (after.kind === "relation") {
    const convertKey = context.keyConversion(before.type, after.target.name);
    return convertKey ? convertKey(value, lose) : value;
  }
  const { type } = after;
  if (after.password && !before.password)
    throw new TypeError("It is not a password's hash. Add the @password field under a new name.");
  if (type.kind === "embedded") return convertObject(value, before, type, context, lose);
  if (type.kind === "enum") {
    const renamed = [...matchNames(valuesOf(before, context), type.values, (each) => each)];
    const match = renamed.find(([, old]) => old.name === value)?.[0];
    if (!match && before.kind === "enum")
      throw new TypeError(
        `${type.name} has no value ${String(value)} any more. If it has a new name, use @rename.`,
      );
    return match?.name ?? leafValue(type, value, type.name);
  }
  if (before.type === type.name) return value;
  if (type.file) throw new TypeError("It is not a file. Add the File field under a new name.");
  return type.parse(cast(value, type.storage));
}

function convertObject(
  value: unknown,
  before: FieldRecord,
  type: EmbeddedType,
  context: ConversionContext,
  lose: (part: string) => void,
): Entries {
  if (typeof value !== "object" || Array.isArray(value)) throw new TypeError(`It is not a ${type.name}.`);
  const held = new Map(Object.entries(value as Entries).filter(([, entry]) => entry !== null));
  const { fields, matches } = fieldsOf(before, type, context);
  const unread = new Set(held.keys());

  const entries = fields.flatMap((field): [string, unknown][] => {
    const old = before.kind === "embedded" ? matches.get(field) : { ...UNKNOWN, name: field.name };
    let entry = old && held.get(old.name);
    if (old) unread.delete(old.name);
    try {
      if (entry !== undefined) entry = convert(entry, old!, field, context, lose) ?? undefined;
      if (entry === undefined && (!old || field.required)) entry = fillOf(field, context.now);
      if (entry === undefined && field.required && !field.list)
        throw new TypeError(`${type.name}.${field.name} is required. Give it a @migrationValue.`);
    } catch (error) {
      // Nobody can mend a revision, so what no longer fits is a loss.
      if (!isRevision(before, context)) throw error;
      lose(`a past value that ${field.name} can no longer hold`);
      return [];
    }
    return entry === undefined ? [] : [[field.name, entry]];
  });
  for (const name of unread) lose(`${type.name}.${name}`);
  return Object.fromEntries(entries);
}

/** Whether it is the `data` of a revision. */
function isRevision(before: FieldRecord, context: ConversionContext): boolean {
  return context.before.tables.some(
    ({ historyOf, columns }) => historyOf && columns.some(({ field }) => field === before),
  );
}

function valuesOf({ kind, type }: FieldRecord, { before }: ConversionContext): readonly NameRecord[] {
  return (kind === "enum" && before.enums.find(({ name }) => name === type)?.values) || [];
}

function fieldsOf(
  before: FieldRecord,
  type: EmbeddedType,
  context: ConversionContext,
): { fields: StoredField[]; matches: Map<StoredField, FieldRecord>; dropped: FieldRecord[] } {
  const old = context.before.embedded.find(({ name }) => name === before.type)?.fields ?? [];
  const fields = [...type.fields.values()].filter((field) => field.kind !== "resolved");
  const ofRevision = isRevision(before, context);
  const matches = matchNames<FieldRecord, StoredField>(old, fields, (field) =>
    ofRevision && "owner" in field ? { name: context.revisionNames?.get(field.name) ?? "" } : field,
  );
  const kept = new Set(matches.values());
  return { fields, matches, dropped: old.filter((field) => !kept.has(field)) };
}
