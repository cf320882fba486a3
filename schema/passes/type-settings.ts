import { Kind, print, type ConstValueNode } from "graphql";
import {
  annotationOf,
  annotationsOf,
  isMarked,
  itemsOf,
  placeOf,
  textOf,
  textsOf,
  type Annotation,
} from "../annotation.ts";
import { labelOf, storedFieldsOf, type Compilation } from "../compilation.ts";
import { draft } from "../draft.ts";
import type { Place } from "../fault.ts";
import type { Direction, NoOverlap, StoredType, ValueField } from "../model.ts";
import { listed } from "../report.ts";
import { indexedColumns } from "./indexes.ts";

const DIRECTIONS: readonly Direction[] = ["ASC", "DESC", "ASC_NULLS_FIRST", "DESC_NULLS_LAST"];

/** Reads the directives by which a type names its own fields: `@order`, `@display`, `@search` and `@noOverlap`. */
export function addTypeSettings(type: StoredType, compilation: Compilation): void {
  const declaration = compilation.declarationOf(type);
  const order = annotationOf(declaration, "order");
  const display = annotationOf(declaration, "display");

  draft(type).order = itemsOf(order, "by").flatMap((node) =>
    orderBy(type, node, node.loc ?? order!.place, compilation),
  );
  draft(type).display =
    display && shownField(type, textOf(display, "field")!, placeOf(display, "field"), "display", compilation);
  draft(type).overlaps = annotationsOf(declaration, "noOverlap").flatMap(
    (each) => noOverlap(type, each, compilation) ?? [],
  );
  draft(type).searched = storedFieldsOf(type).filter(
    (field): field is ValueField => field.kind === "value" && isMarked(compilation.sourceOf(field), "search"),
  );
}

/** An item is `{ rank: DESC }`, as in the API, or text such as `"rank DESC"`. */
function orderBy(
  type: StoredType,
  node: ConstValueNode,
  place: Place | undefined,
  compilation: Compilation,
): StoredType["order"] {
  const textIn = (value: ConstValueNode): string => (value.kind === Kind.STRING ? value.value : print(value));
  const terms =
    node.kind === Kind.OBJECT
      ? node.fields.map(({ name, value }) => `${name.value} ${textIn(value)}`)
      : textIn(node).split(",");

  return terms.flatMap((term) => {
    const [name = "", ...words] = term.trim().split(/\s+/);
    const direction = DIRECTIONS.find((each) => each === (words.join("_").toUpperCase() || "ASC"));
    if (!direction)
      compilation.report.error(
        place,
        `\`${words.join(" ")}\` is no direction. Write ${listed(DIRECTIONS, "or")}.`,
      );
    const field = shownField(type, name, place, "order", compilation);
    return field && direction ? [{ field, direction }] : [];
  });
}

function shownField(
  type: StoredType,
  name: string,
  place: Place | undefined,
  directive: string,
  compilation: Compilation,
): ValueField | undefined {
  const field = plainField(type, name, place, directive, compilation);
  if (field && !field.visible.result) {
    compilation.report.error(
      place,
      `\`@${directive}\` would give away \`${labelOf(field)}\`, which is absent from results. Name another field.`,
    );
  }
  return field;
}

function plainField(
  type: StoredType,
  name: string,
  place: Place | undefined,
  directive: string,
  compilation: Compilation,
): ValueField | undefined {
  const field = compilation.storedField(type, name, place);
  if (!field) return undefined;
  if (field.kind === "value" && field.column.storage !== "json" && field.column.storage !== "blob")
    return field;
  compilation.report.error(
    place,
    `\`@${directive}\` cannot use \`${labelOf(field)}\`. Name a field that holds one text, number, date or enum value.`,
  );
  return undefined;
}

function noOverlap(
  type: StoredType,
  annotation: Annotation,
  compilation: Compilation,
): NoOverlap | undefined {
  const { report } = compilation;
  const [start, end] = ["start", "end"].map((name) =>
    plainField(type, textOf(annotation, name)!, placeOf(annotation, name), "noOverlap", compilation),
  );
  const place = placeOf(annotation, "per");
  const per = textsOf(annotation, "per").flatMap((name) => compilation.storedField(type, name, place) ?? []);
  const columns = indexedColumns(per, place, compilation);
  const where = annotation.arguments.get("where");

  if (per.length > 0 && columns.length === 0)
    report.error(
      place,
      `\`${labelOf(per[0]!)}\` has no column in this table. Name a value, or a to-one that has.`,
    );
  if (where && where.kind !== Kind.OBJECT)
    report.error(where.loc, "`where` is a filter, as in `where: { cancelled: { eq: false } }`.");
  if (!start || !end) return undefined;
  if (
    start === end ||
    start.type !== end.type ||
    start.type.kind === "enum" ||
    start.column.storage === "boolean"
  ) {
    report.error(
      annotation.place,
      "`start` and `end` must be two fields of one type that has an order, such as `DateTime` or `Int`.",
    );
  }
  return { start, end, per: columns, where };
}
