import type { Selection } from "../api/call.ts";
import { companionName, type Field, type RowType, type Shape } from "../api/model.ts";
import { relatedSelection, summarySelection } from "./summary.ts";

/** A row's summary and these fields. A to-many comes as its count, under the field's own name. */
export function rowSelection(type: RowType, fields: readonly Field[]): Selection {
  return [
    ...summarySelection(type),
    ...fields.map((field): Selection[number] =>
      field.kind === "relation" && field.list
        ? [`${field.name}: ${companionName(type, `${field.name}_aggregate`)}`, ["count"]]
        : fieldSelection(field),
    ),
  ];
}

export function fieldSelection(field: Field, outer: readonly Shape[] = []): Selection[number] {
  if (field.kind === "relation") return [field.name, relatedSelection(field)];
  if (field.kind === "scalar" && field.file) return [field.name, ["name", "contentType", "size", "url"]];
  if (field.kind !== "embedded") return field.name;

  const within = [...outer, field.shape];
  const fields = field.shape.fields.filter(
    (inner) => inner.readable && !(inner.kind === "embedded" && within.includes(inner.shape)),
  );
  return [
    field.name,
    fields.length > 0 ? fields.map((inner) => fieldSelection(inner, within)) : ["__typename"],
  ];
}
