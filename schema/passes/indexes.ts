import { annotationsOf, flagOf, placeOf, textOf, textsOf, type Annotation } from "../annotation.ts";
import { labelOf, storedFieldsOf, type Compilation } from "../compilation.ts";
import { draft } from "../draft.ts";
import type { Place } from "../fault.ts";
import type { Column, Index, StoredField, StoredType, Unique } from "../model.ts";
import { columnsOf } from "./references.ts";

interface Group {
  readonly annotation: Annotation;
  readonly fields: StoredField[];
}

/** Reads `@unique` and `@index`, from a type and from its fields. */
export function addIndexes(type: StoredType, compilation: Compilation): void {
  const uniques = new Map<string, Unique>();
  for (const { annotation, fields } of groupsOf("unique", type, compilation)) {
    const columns = indexedColumns(fields, annotation.place, compilation);
    const isText = columns.some(({ storage }) => storage === "text");
    const ignoreCase = isText && flagOf(annotation, "ignoreCase") === true;
    if (columns.length === 0 || (identityOf(columns) === identityOf(type.key.columns) && !ignoreCase))
      continue;

    for (const each of combinations(fields)) {
      if (!uniques.get(identityOf(each))?.ignoreCase)
        uniques.set(identityOf(each), { fields, columns: each, ignoreCase });
    }
  }

  const indexes = new Map<string, Index>();
  for (const { annotation, fields } of groupsOf("index", type, compilation)) {
    const columns = indexedColumns(fields, annotation.place, compilation);
    const identity = JSON.stringify(columns.map(({ name }) => name));
    if (columns.length > 0) indexes.set(identity, { name: textOf(annotation, "name"), columns });
  }
  draft(type).uniques = [...uniques.values()];
  draft(type).indexes = [...indexes.values()];
}

/** The columns of fields that a directive groups. A field that has none in this table is reported. */
export function indexedColumns(
  fields: readonly StoredField[],
  place: Place | undefined,
  { report }: Compilation,
): Column[] {
  for (const field of fields) {
    if (field.kind !== "relation" || field.ends.every(({ kind }) => kind === "holds")) continue;
    // The far side of a one-to-one is unique already, and Prisma 1 schemas say so.
    if (fields.length === 1 && !field.list) return [];
    report.error(
      place,
      `\`${labelOf(field)}\` has no column in this table. Name a value, or a to-one that has.`,
    );
  }
  return [...new Set(fields.flatMap(columnsOf))];
}

/** A to-one to an interface fills the columns of one member at a time, so a group is unique once for each. */
function combinations(fields: readonly StoredField[]): Column[][] {
  const choices = (field: StoredField): (readonly Column[])[] =>
    field.kind === "value"
      ? [[field.column]]
      : field.ends.flatMap((end) => (end.kind === "holds" ? [end.relation.columns] : []));
  return fields.reduce<Column[][]>(
    (groups, field) =>
      groups.flatMap((group) => choices(field).map((more) => [...new Set([...group, ...more])])),
    [[]],
  );
}

function groupsOf(directive: "unique" | "index", type: StoredType, compilation: Compilation): Group[] {
  const groups = new Map<string | Annotation, Group>();
  for (const field of storedFieldsOf(type)) {
    for (const annotation of annotationsOf(compilation.sourceOf(field), directive)) {
      if (annotation.arguments.has("fields"))
        compilation.report.error(
          annotation.place,
          `\`@${directive}(fields:)\` goes on the type. Move it there.`,
        );
      const name = textOf(annotation, "name") ?? annotation;
      if (!groups.get(name)?.fields.push(field)) groups.set(name, { annotation, fields: [field] });
    }
  }

  for (const annotation of annotationsOf(compilation.declarationOf(type), directive)) {
    const names = [...new Set(textsOf(annotation, "fields"))];
    if (names.length === 0)
      compilation.report.error(
        annotation.place,
        `On a type, \`@${directive}\` needs \`fields\`, as in \`fields: ["a", "b"]\`.`,
      );
    const fields = names.flatMap(
      (name) => compilation.storedField(type, name, placeOf(annotation, "fields")) ?? [],
    );
    groups.set(annotation, { annotation, fields });
  }
  return [...groups.values()];
}

function identityOf(columns: readonly Column[]): string {
  return JSON.stringify(columns.map(({ name }) => name).sort());
}
