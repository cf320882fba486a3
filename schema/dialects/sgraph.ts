import {
  annotationOf,
  flagOf,
  isMarked,
  mark,
  placeOf,
  take,
  textOf,
  type Annotation,
} from "../annotation.ts";
import {
  keyFieldsOf,
  objectsOf,
  shapeOf,
  typeNameOf,
  typeNode,
  type Declarations,
  type FieldDeclaration,
  type TypeDeclaration,
} from "../declarations.ts";
import type { Report } from "../report.ts";
import type { SchemaDialect } from "./dialect.ts";
import { warnOfOtherArguments } from "./other-arguments.ts";
import { columnIn, ensureColumn, valueField } from "./sgraph-columns.ts";
import { rewriteValidations } from "./sgraph-validations.ts";

const ASSOCIATIONS = ["belongsTo", "hasMany", "hasOne", "belongsToMany"];
/** What marks a schema as sGraph's. Its `@column` and `@date` do not, since many schemas have their own. */
const DIRECTIVES = [...ASSOCIATIONS, "primaryKey", "autoIncrement", "dateOnly", "autoTimestamp"];
const ON_DELETE: Readonly<Record<string, string>> = {
  CASCADE: "CASCADE",
  RESTRICT: "RESTRICT",
  NO_ACTION: "RESTRICT",
  SET_NULL: "SET_NULL",
  SET_DEFAULT: "SET_NULL",
};

interface Association {
  readonly owner: TypeDeclaration;
  readonly field: FieldDeclaration;
  readonly target: TypeDeclaration;
  readonly annotation: Annotation;
}

export const sgraph: SchemaDialect = {
  directives: {
    belongsTo: ["foreignKey", "sourceKey", "targetKey", "onDelete"],
    hasMany: ["foreignKey", "sourceKey", "onDelete"],
    hasOne: ["foreignKey", "sourceKey", "onDelete"],
    belongsToMany: ["through", "foreignKey", "otherKey"],
    primaryKey: [],
    autoIncrement: [],
    dateOnly: [],
    autoTimestamp: [],
  },
  scalars: { IPv4: "IP", IPv6: "IP" },
  rewrite(declarations, report) {
    const objects = objectsOf(declarations);
    const isOwn = ({ fields, annotations }: TypeDeclaration): boolean =>
      fields.some((field) => isMarked(field, ...DIRECTIVES)) ||
      annotations.some(({ name, arguments: given, inDescription }) =>
        name === "model"
          ? given.has("tableName")
          : name === "autoTimestamp" || (name === "crud" && !inDescription),
      );
    for (const field of objects.flatMap(({ fields }) => fields)) rewriteValidations(field, report);
    if (!objects.some(isOwn)) return;
    declarations.aliases.set("Date", "LocalDate");

    for (const type of objects) rewriteType(type, report);
    const associations = objects
      .flatMap((owner) => associationsOf(owner, declarations, report))
      .filter((each) => !rewriteOtherKey(each, report));
    const kind = (...names: string[]): Association[] =>
      associations.filter(({ annotation }) => names.includes(annotation.name));
    const holders = new Map(kind("belongsTo").map((each) => [rewriteBelongsTo(each, report), each.field]));
    for (const each of kind("hasMany", "hasOne")) rewriteHas(each, holders, report);
    for (const each of kind("belongsToMany")) rewriteBelongsToMany(each, declarations, report);
  },
};

function rewriteType(type: TypeDeclaration, report: Report): void {
  const model = annotationOf(type, "model");
  const table = textOf(model, "tableName");
  if (table !== undefined) mark(type, "db", model!.place, { name: table });
  model?.arguments.delete("tableName");
  // One flag covered every way of reading.
  const crud = annotationOf(type, "crud");
  if (flagOf(crud, "read") === false) mark(type, "crud", crud!.place, { get: false });

  for (const field of type.fields) {
    for (const { place } of take(field, "primaryKey")) mark(field, "id", place);
    for (const column of take(field, "column")) {
      warnOfOtherArguments(column, ["name"], report);
      mark(field, "db", column.place, { name: textOf(column, "name") });
    }
    if (take(field, "dateOnly", "date").length > 0) field.type = typeNode("LocalDate", shapeOf(field.type));
    if (take(field, "dateTime").length > 0) field.type = typeNode("DateTime", shapeOf(field.type));
    // The engine generates a key in any case.
    if (keyFieldsOf(type).includes(field)) take(field, "uuidv1", "uuidv4");
  }
  const [key, ...others] = keyFieldsOf(type);
  for (const field of type.fields) {
    const counts = field === key && others.length === 0 && ["Int", "BigInt"].includes(typeNameOf(field));
    for (const { place } of take(field, "autoIncrement")) {
      const instead =
        field === key && others.length === 0
          ? "A text key gets a UUID, unless an existing table counts it"
          : "Set it in a `beforeCreate` hook";
      if (!counts)
        report.warn(place, `\`@autoIncrement\` counts only on an \`Int\` that is the whole key. ${instead}.`);
    }
  }
  for (const part of [type, ...type.fields])
    for (const { place } of take(part, "autoTimestamp")) mark(type, "timestamps", place);
}

function associationsOf(owner: TypeDeclaration, { types }: Declarations, report: Report): Association[] {
  return owner.fields.flatMap((field) =>
    take(field, ...ASSOCIATIONS).flatMap((annotation) => {
      const { name, place } = annotation;
      const target = types.get(typeNameOf(field));
      const many = name.endsWith("Many");
      if (target?.kind === "object" && many === shapeOf(field.type).list)
        return [{ owner, field, target, annotation }];
      report.error(
        place,
        `\`@${name}\` goes on a field that holds ${many ? "a list of rows" : "one row"} of a stored type.`,
      );
      return [];
    }),
  );
}

/** `sourceKey` and `targetKey` may name the field that is pointed at. If that is not the key, the relation only reads. */
function rewriteOtherKey({ owner, field, target, annotation }: Association, report: Report): boolean {
  const holds = annotation.name === "belongsTo";
  const [parent, child, argument] = holds ? [target, owner, "targetKey"] : [owner, target, "sourceKey"];
  const name = textOf(annotation, argument);
  if (name === undefined || annotation.name === "belongsToMany") return false;
  const pointed = valueField(parent, name);
  const column = valueField(
    child,
    textOf(annotation, "foreignKey") ?? textOf(annotation, "sourceKey") ?? `${parent.name}${name}`,
  );
  if (pointed ? keyFieldsOf(parent).includes(pointed) : !holds && valueField(child, name)) return false;

  const place = placeOf(annotation, argument);
  if (!pointed || !column) {
    report.warn(
      place,
      `\`${argument}\` has no effect here, unless the fields on both sides are declared. The relation uses the key of \`${parent.name}\`.`,
    );
    return false;
  }
  report.warn(
    place,
    `\`${argument}\` is not the key of \`${parent.name}\`, so \`${owner.name}.${field.name}\` is read-only and is not enforced. Write \`${child.name}.${column.name}\` instead.`,
  );
  const [fields, references] = holds ? [column.name, pointed.name] : [pointed.name, column.name];
  mark(field, "relation", place, {
    name: `${owner.name}.${field.name}`,
    fields,
    references,
    constraint: false,
  });
  return true;
}

/** Gives the relation's name, which is the same for the two sides that use one column. */
function rewriteBelongsTo({ owner, field, target, annotation }: Association, report: Report): string {
  const column = columnIn(owner, target, annotation, field);
  const name = `${owner.name}.${column.toLowerCase()} ${target.name}`;
  const isSecond = owner.fields.some((each) => textOf(annotationOf(each, "relation"), "name") === name);
  mark(field, "relation", annotation.place, { name: isSecond ? `${name} ${field.name}` : name });
  mark(field, "db", annotation.place, { name: column });
  field.layout.holder = "owner";
  setOnDelete(field, onDeleteOf(annotation, owner, column, report), annotation);
  return isSecond ? "" : name;
}

function rewriteHas(association: Association, holders: Map<string, FieldDeclaration>, report: Report): void {
  const { owner, field, target, annotation } = association;
  const column = columnIn(target, owner, annotation);
  const name = `${target.name}.${column.toLowerCase()} ${owner.name}`;
  const onDelete = onDeleteOf(annotation, target, column, report);
  const holder = holders.get(name);
  holders.delete(name);

  mark(field, "relation", annotation.place, { name: holder ? name : `${name} ${field.name}` });
  field.layout.holder = "target";
  if (holder) return setOnDelete(holder, onDelete, annotation);
  field.layout.targetColumn = column;
  field.layout.targetOnDelete = onDelete;
  ensureColumn(target, column, owner, annotation);
}

function rewriteBelongsToMany(
  { owner, field, target, annotation }: Association,
  { types }: Declarations,
  report: Report,
): void {
  const { place } = annotation;
  const name = textOf(annotation, "through");
  if (name === undefined)
    return report.error(place, '`@belongsToMany` needs its link table, as in `through: "Membership"`.');

  const through = types.get(name);
  const near = textOf(annotation, "foreignKey") ?? `${owner.name}Id`;
  const far = textOf(annotation, "otherKey") ?? `${owner === target ? field.name : target.name}Id`;
  mark(field, "relation", place, { name: `through ${name}`, through: through && name });
  if (!through) mark(field, "db", place, { name });
  field.layout.linkColumns = through
    ? [ensureColumn(through, near, owner, annotation), ensureColumn(through, far, target, annotation)]
    : [near, far];
}

function onDeleteOf(
  annotation: Annotation,
  holder: TypeDeclaration,
  column: string,
  report: Report,
): string | undefined {
  const written = textOf(annotation, "onDelete")?.toUpperCase().replace(" ", "_");
  if (written === undefined) return undefined;
  if (!Object.hasOwn(ON_DELETE, written)) {
    report.error(
      placeOf(annotation, "onDelete"),
      '`onDelete` is "CASCADE", "RESTRICT", "NO ACTION" or "SET NULL".',
    );
    return undefined;
  }
  const field = valueField(holder, column);
  return ON_DELETE[written] === "SET_NULL" && field && shapeOf(field.type).required
    ? "RESTRICT"
    : ON_DELETE[written];
}

/** The first side to say what a delete does decides. */
function setOnDelete(holder: FieldDeclaration, action: string | undefined, { place }: Annotation): void {
  if (action === undefined || isMarked(holder, "onDelete")) return;
  mark(holder, "onDelete", place, {
    action: action === "SET_NULL" && shapeOf(holder.type).required ? "RESTRICT" : action,
  });
}
