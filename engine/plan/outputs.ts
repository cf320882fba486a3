import type { Column, EmbeddedType, StoredField, StoredType } from "../../schema/model.ts";
import { columnsOf } from "../../schema/ends.ts";
import { within } from "./join.ts";
import { columnTerm, isNull } from "./logic.ts";
import type { Filter, Output, Term } from "./plan.ts";
import { ACCOUNT_LINK } from "../../schema/passes/accounts.ts";

export const NULL = constant(null);

export function constant(value: unknown): Output {
  return { kind: "constant", json: JSON.stringify(value) };
}

/** The name of a row's type. */
export function typeNameTerm({ name }: StoredType): Term {
  return { kind: "text", output: { kind: "constant", json: name }, storage: "text", nullable: false };
}

export function valueOf(column: Column): Output {
  return { kind: "value", term: columnTerm(column) };
}

/** An array of the columns' values: of a key's columns, it is a `RowKey`. */
export function valuesOf(columns: readonly Column[]): Output {
  return { kind: "array", items: columns.map(valueOf) };
}

/** A row as hooks see it: its values, and the key of each row that it holds a reference to. */
export function plainRow(type: StoredType | EmbeddedType, names?: readonly string[], base?: Column): Output {
  const entries = [...type.fields.values()].flatMap((field): [string, Output][] => {
    if (field.name === ACCOUNT_LINK) return [];
    if (field.kind === "resolved" || (names && !names.includes(field.name))) return [];
    if (field.kind === "relation" && (field.target.kind !== "stored" || field.ends[0]?.kind !== "holds"))
      return [];
    const columns = columnsOf(field).map((column) => within(base, column));
    const value = fieldValue(field, columns);
    return [
      [
        field.name,
        columns.length > 1
          ? { kind: "choice", filter: isNull(columnTerm(columns[0]!)), then: NULL, otherwise: value }
          : value,
      ],
    ];
  });
  return { kind: "object", entries };
}

function fieldValue(field: StoredField, columns: readonly Column[]): Output {
  if (field.kind === "value" || columns.length === 1) return valueOf(columns[0]!);
  const { key } = field.target as StoredType;
  const part = (inner: StoredField): Output =>
    fieldValue(
      inner,
      columnsOf(inner).map((column) => columns[key.columns.indexOf(column)]!),
    );
  return key.fields.length === 1
    ? part(key.fields[0]!)
    : { kind: "object", entries: key.fields.map((inner) => [inner.name, part(inner)]) };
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
