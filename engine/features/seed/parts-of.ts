import type { Column, Reference, StoredType, ValueField } from "../../../schema/model.ts";
import { storedFields } from "../../api/members.ts";
import type { Part } from "./draft.ts";
import { referencePart, type Population } from "./reference-part.ts";
import type { ValueMaker } from "./value-maker.ts";
import { ACCOUNT_LINK } from "../../../schema/passes/accounts.ts";

export interface ValuePart extends Part {
  readonly field: ValueField;
}

/** Every column that a row must be given, in parts. Whole-number keys go on from `lastKey`. */
export function partsOf(
  type: StoredType,
  population: Population,
  maker: ValueMaker,
  lastKey: bigint,
): Part[] {
  const covered = new Set<Column>();
  const parts: Part[] = [];

  for (const references of byField(type.references)) {
    const columns = references
      .flatMap((reference) => reference.columns)
      .filter((column) => !covered.has(column));
    // A reference whose columns are all another's, and that nothing enforces, points wherever those do.
    if (columns.length === 0 && !references[0]!.constrained) continue;
    for (const column of columns) covered.add(column);
    parts.push(referencePart(references, columns, population));
  }
  for (const field of storedFields(type)) {
    if (field.kind !== "value" || field.column.computed || covered.has(field.column)) continue;
    if (field.name !== ACCOUNT_LINK) parts.push(valuePart(type, field, maker, lastKey));
  }
  return parts;
}

function byField(references: readonly Reference[]): Reference[][] {
  const groups = new Map<object, Reference[]>();
  for (const reference of references) {
    const holder = reference.field ?? reference;
    groups.set(holder, [...(groups.get(holder) ?? []), reference]);
  }
  return [...groups.values()];
}

function valuePart(type: StoredType, field: ValueField, maker: ValueMaker, lastKey: bigint): ValuePart {
  const { column } = field;
  const isPlainKey = type.key.fields[0] === field && field.mock === undefined && !field.constraint;
  const counted = isPlainKey && type.key.generated === "increment";
  const named = field.type.name === "ID" || (field.type.name === "String" && /id$/i.test(field.name));
  const uuid = isPlainKey && type.key.generated === "uuid" && named;

  return {
    field,
    columns: [column],
    clear: ({ values }) => void (field.required || values.set(column, null)),
    draw({ values, occasion, index }, attempt) {
      const next = counted ? lastKey + BigInt(index + 1) : undefined;
      if (next !== undefined) values.set(column, column.storage === "integer" ? Number(next) : String(next));
      else values.set(column, uuid ? occasion.chance.uuid() : maker.make(field, occasion, attempt));
      return true;
    },
  };
}
