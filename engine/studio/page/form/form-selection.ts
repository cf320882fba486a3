import type { Selection } from "../api/call.ts";
import type { Row } from "../api/client.ts";
import type { EmbeddedField, Field, RowType, Shape } from "../api/model.ts";
import { fieldSelection } from "../rows/selection.ts";
import { relatedSelection, summarySelection } from "../rows/summary.ts";
import { LINKS_SHOWN } from "./more-links.tsx";
import { isHistory, revisionSelection } from "./revisions.tsx";

// An embedded object may hold its own type, to any depth, while a selection must end somewhere. It ends where it
// would have more objects than this on one level, or be deeper, and there asks only whether anything is left.
const MAX_BREADTH = 64;
const MAX_DEPTH = 10;

/** What a row's form reads of it. */
export function formSelection(type: RowType, fields: readonly Field[]): Selection {
  const selectionOf = (field: Field): Selection[number] => {
    if (isHistory(field)) return revisionSelection(field);
    if (field.kind === "embedded") return embeddedSelection(field, [], 1);
    if (field.kind !== "relation" || !field.list) return fieldSelection(field);
    return [`${field.name}(limit: ${LINKS_SHOWN})`, relatedSelection(field)];
  };
  return [...summarySelection(type), ...fields.filter(({ readable }) => readable).map(selectionOf)];
}

function embeddedSelection(
  { name, shape }: EmbeddedField,
  outer: readonly Shape[],
  breadth: number,
): Selection[number] {
  const fields = shape.fields.filter(({ readable }) => readable);
  const ends = outer.includes(shape) && (breadth > MAX_BREADTH || outer.length >= MAX_DEPTH);
  if (ends || fields.length === 0) return [name, ["__typename"]];

  const branches = fields.filter(({ kind }) => kind === "embedded").length;
  return [
    name,
    fields.map((inner) =>
      inner.kind === "embedded"
        ? embeddedSelection(inner, [...outer, shape], breadth * branches)
        : fieldSelection(inner),
    ),
  ];
}

/** Whether all of a value was read. One that was not must not be written back, or the rest is lost. */
export function isReadWhole(field: Field, value: unknown): boolean {
  if (field.kind !== "embedded") return true;
  return ([value ?? []].flat() as (Row | null)[]).every(
    (object) =>
      object === null ||
      field.shape.fields.every(
        (inner) => Object.hasOwn(object, inner.name) && isReadWhole(inner, object[inner.name]),
      ),
  );
}

/** Whether a field of a stored row can be changed, given what was read of it. */
export function isEditable(type: RowType, field: Field, value: unknown): boolean {
  if (field.kind === "embedded" && value === undefined) return false;
  return field.updatable && !field.kept && !type.key.includes(field) && isReadWhole(field, value);
}
