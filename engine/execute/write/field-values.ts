import { didYouMean } from "../../../schema/did-you-mean.ts";
import { onlyReads } from "../../../schema/ends.ts";
import type {
  EmbeddedType,
  RelationField,
  StoredField,
  StoredType,
  ValueField,
} from "../../../schema/model.ts";
import { timeAs } from "../../../schema/scalars/storages.ts";
import { storedFields } from "../../api/members.ts";
import { badInput, details, type EngineError } from "../../base/engine-error.ts";
import { entryOf, keyFrom, type RowKey } from "../../api/keys.ts";
import { leafValue } from "../../api/leaf-value.ts";
import { checkConstraint } from "../../api/constraints.ts";
import type { Entries } from "../../base/is-object.ts";

export interface ValueContext {
  /** The time for a default of `"now"`. */
  readonly now: string;
  /** Told of each row that an embedded object points at. It may give the key to keep instead. */
  readonly refers?: (target: StoredType, key: RowKey) => RowKey | void;
}

/** What to store for a value field, checked against its type and its constraint. */
export function fieldValue(field: ValueField, value: unknown, context: ValueContext): unknown {
  if (value === null) {
    if (field.required) throw invalidField(field, "is required, so it cannot be null");
    return null;
  }
  const stored = field.list
    ? [value].flat().map((item) => itemValue(field, item, context))
    : itemValue(field, value, context);
  checkConstraint(field, stored);
  return stored;
}

/** What a field holds when create leaves it out, or undefined where that is up to the database. */
export function defaultValue(field: ValueField, now: string): unknown {
  if (field.default?.kind === "value") return field.default.value;
  if (field.default?.kind === "now") return timeAs(field.column.storage, now);
  return field.list && field.required ? [] : undefined;
}

export function invalidField(field: StoredField, cause: string): EngineError {
  return badInput(`${field.owner.name}.${field.name} ${cause}.`, details(field.owner, [field]));
}

/** No input offers such a relation, but a hook or a data file could name it. */
export function refuseIfOnlyReads(field: RelationField): void {
  if (onlyReads(field)) throw invalidField(field, "only reads. Write the fields that it joins on");
}

export function unknownField(type: StoredType | EmbeddedType, name: string): EngineError {
  return badInput(`${type.name} has no field \`${name}\` to write.${didYouMean(name, type.fields.keys())}`);
}

function itemValue(field: ValueField, item: unknown, context: ValueContext): unknown {
  if (item === null || item === undefined) {
    if (field.itemsRequired) throw invalidField(field, "cannot hold null");
    return null;
  }
  if (field.type.kind !== "embedded")
    return leafValue(field.type, item, `${field.owner.name}.${field.name}`, details(field.owner, [field]));
  if (typeof item !== "object" || Array.isArray(item))
    throw invalidField(field, `must be an object of type ${field.type.name}`);
  return embeddedValue(field.type, item as Entries, context);
}

function embeddedValue(type: EmbeddedType, input: Entries, context: ValueContext): Entries {
  const stranger = Object.keys(input).find((name) => !type.fields.has(name));
  if (stranger) throw unknownField(type, stranger);

  const entries = storedFields(type).flatMap((field): [string, unknown][] => {
    let value = entryOf(input, field.name);
    if (value === undefined && field.kind === "value")
      value = field.managed?.endsWith("At") ? context.now : defaultValue(field, context.now);
    if (value === undefined || (value === null && field.kind === "relation")) {
      if (field.required && !field.list) throw invalidField(field, "is required");
      return [];
    }
    return [
      [
        field.name,
        field.kind === "value" ? fieldValue(field, value, context) : embeddedKey(field, value, context),
      ],
    ];
  });
  return Object.fromEntries(entries);
}

/** A key of one column is kept as its value, and a longer one as an array. Each form of it is accepted. */
function embeddedKey(field: RelationField, value: unknown, { refers }: ValueContext): unknown {
  const target = field.target as StoredType;
  const named = typeof value === "object" && value !== null && "connect" in value ? value.connect : value;
  const key =
    Array.isArray(named) && named.length === target.key.columns.length ? named : keyFrom(target, named);
  const kept = refers?.(target, key) ?? key;
  return kept.length === 1 ? kept[0] : kept;
}
