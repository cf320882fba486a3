import { annotationOf, isMarked, mark, textOf, type Annotation } from "../annotation.ts";
import {
  databaseNameOf,
  impliedField,
  keyFieldsOf,
  typeNameOf,
  typeNode,
  type FieldDeclaration,
  type TypeDeclaration,
} from "../declarations.ts";

/** The column in `holder` that points at `target`. */
export function columnIn(
  holder: TypeDeclaration,
  target: TypeDeclaration,
  annotation: Annotation,
  own?: FieldDeclaration,
): string {
  const named = [textOf(annotation, "foreignKey"), textOf(annotation, "sourceKey")].filter(
    (name) => name !== undefined,
  );
  const declared = named.find((name) => valueField(holder, name));
  const name = declared ?? named[0] ?? `${target.name}Id`;
  const field = valueField(holder, name);
  return field && field !== own ? databaseNameOf(field) : name;
}

/** Sequelize adds a column that the type does not declare. A hidden field lets exports and imports carry it. */
export function ensureColumn(
  holder: TypeDeclaration,
  name: string,
  target: TypeDeclaration,
  { place }: Annotation,
): string {
  const declared = valueField(holder, name);
  if (declared) return databaseNameOf(declared);
  const [key, ...others] = keyFieldsOf(target);
  if (others.length === 0 && /^[A-Za-z_]\w*$/.test(name)) {
    const field = impliedField(name, typeNode(key ? typeNameOf(key) : "ID"), place);
    mark(field, "hidden", place);
    holder.fields.push(field);
  }
  return name;
}

/** Sequelize's column names ignore letter case, as SQLite's do. */
export function valueField(type: TypeDeclaration, name: string): FieldDeclaration | undefined {
  const is = (each: string | undefined): boolean => each?.toLowerCase() === name.toLowerCase();
  return type.fields.find(
    (field) =>
      !isMarked(field, "relation") && (is(field.name) || is(textOf(annotationOf(field, "db"), "name"))),
  );
}
