import {
  annotationOf,
  isMarked,
  itemsOf,
  mark,
  markAgain,
  placeOf,
  take,
  textOf,
  valueOf,
} from "../annotation.ts";
import { valueFromASTUntyped } from "graphql";
import {
  databaseNameOf,
  objectsOf,
  shapeOf,
  typeNameOf,
  type Declarations,
  type FieldDeclaration,
  type TypeDeclaration,
} from "../declarations.ts";
import type { Report } from "../report.ts";
import type { SchemaDialect } from "./dialect.ts";

export const prisma: SchemaDialect = {
  directives: {
    relationTable: [],
    linkTable: [],
    // These two say how Prisma stored a list and what it called a counter, which changes nothing that a caller sees.
    scalarList: ["strategy"],
    sequence: ["name", "allocationSize", "initialValue"],
    indexes: ["value"],
    pgTable: ["name"],
    pgColumn: ["name"],
    pgRelation: ["column"],
    pgRelationTable: ["table", "relationColumn", "targetColumn"],
  },
  scalars: { Long: "BigInt" },
  rewrite(declarations, report) {
    const objects = objectsOf(declarations);
    for (const type of objects) storeIfItHoldsMany(type, declarations, report);
    for (const type of objects) {
      rewriteType(type);
      for (const field of type.fields) rewriteField(field, report);
    }
    for (const type of objects)
      if (take(type, "relationTable", "linkTable").length > 0) rewriteLinkTable(type, declarations);
  },
};

function rewriteType(type: TypeDeclaration): void {
  // On MongoDB, an embedded type repeats what a stored one says of its id and of its names in the database.
  for (const field of isMarked(type, "embedded") ? type.fields : []) {
    take(field, "db");
    if (field.name === "id") take(field, "unique");
  }
  for (const table of take(type, "pgTable")) mark(type, "db", table.place, { name: textOf(table, "name") });
  for (const annotation of take(type, "indexes")) {
    for (const node of itemsOf(annotation, "value")) {
      const { name, fields = [], unique } = (valueFromASTUntyped(node) ?? {}) as Record<string, never>;
      markAgain(type, unique ? "unique" : "index", annotation.place, {
        fields: [fields].flat().map(String),
        name: unique || !name ? undefined : String(name),
      });
    }
  }
}

function rewriteField(field: FieldDeclaration, report: Report): void {
  for (const each of take(field, "scalarList", "sequence")) {
    if ((valueOf(each, "initialValue") ?? 1) !== 1)
      report.warn(
        placeOf(each, "initialValue"),
        "`initialValue` of `@sequence` has no effect here. Keys go on from the highest, so create a row with that one.",
      );
  }
  annotationOf(field, "id")?.arguments.delete("strategy");

  for (const column of take(field, "pgColumn"))
    mark(field, "db", column.place, { name: textOf(column, "name") });
  for (const column of take(field, "pgRelation")) {
    if (!shapeOf(field.type).list) mark(field, "db", column.place, { name: textOf(column, "column") });
  }
  for (const table of take(field, "pgRelationTable")) {
    mark(field, "db", table.place, { name: textOf(table, "table") });
    const [near, far] = [textOf(table, "relationColumn"), textOf(table, "targetColumn")];
    if (near && far) field.layout.linkColumns = [near, far];
  }

  const relation = annotationOf(field, "relation");
  if (!relation) return;
  const onDelete = textOf(relation, "onDelete");
  if (onDelete === "CASCADE") field.layout.deletesTargets = true;
  else if (relation.arguments.has("onDelete") && onDelete !== "SET_NULL")
    report.error(
      placeOf(relation, "onDelete"),
      "`onDelete` is `CASCADE` or `SET_NULL` here. For more, use `@onDelete`.",
    );
  if (textOf(relation, "link") === "INLINE" && !shapeOf(field.type).list) field.layout.holder = "owner";
  relation.arguments.delete("onDelete");
  relation.arguments.delete("link");
}

/** The type only names a many-to-many's table and columns, unless a field holds its rows. */
function rewriteLinkTable(table: TypeDeclaration, declarations: Declarations): void {
  const owned = objectsOf(declarations).flatMap((owner) => owner.fields.map((field) => ({ owner, field })));
  if (owned.some(({ field }) => typeNameOf(field) === table.name)) return;
  declarations.types.delete(table.name);

  const sides = owned.filter(
    ({ owner, field }) => owner !== table && textOf(annotationOf(field, "relation"), "name") === table.name,
  );
  const [first] = sides;
  if (!first || !sides.every(({ field }) => shapeOf(field.type).list)) return;

  const near = table.fields.find((field) => typeNameOf(field) === first.owner.name);
  const far = table.fields.find((field) => field !== near && typeNameOf(field) === typeNameOf(first.field));
  mark(first.field, "db", table.place, { name: databaseNameOf(table) });
  if (near && far) first.field.layout.linkColumns = [databaseNameOf(near), databaseNameOf(far)];
}

/** On MongoDB an embedded type could hold a list of links. Here it needs a table, whose rows go with their owner. */
function storeIfItHoldsMany(type: TypeDeclaration, declarations: Declarations, report: Report): void {
  const toMany = type.fields.find(
    (field) => shapeOf(field.type).list && annotationOf(field, "relation")?.arguments.has("link"),
  );
  if (!toMany || !isMarked(type, "embedded")) return;
  report.warn(
    type.place,
    `\`${type.name}\` gets a table, since an embedded type cannot hold the to-many \`${toMany.name}\`.`,
  );

  const pending = [type];
  for (const each of pending) {
    if (take(each, "embedded").length === 0) continue;
    for (const field of each.fields) {
      const target = declarations.types.get(typeNameOf(field));
      if (
        target?.kind === "object" &&
        !isMarked(target, "embedded") &&
        !textOf(annotationOf(field, "relation"), "name")
      )
        mark(field, "relation", field.place, { name: `${each.name}.${field.name}` });
    }
    for (const owner of objectsOf(declarations)) {
      for (const field of owner.fields.filter((field) => typeNameOf(field) === each.name)) {
        mark(field, "relation", field.place, { name: `${owner.name}.${field.name}`, onDelete: "CASCADE" });
        if (shapeOf(field.type).list) pending.push(owner);
      }
    }
  }
}
