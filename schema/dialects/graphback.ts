import { Kind } from "graphql";
import {
  annotationsOf,
  flagOf,
  isMarked,
  mark,
  markAgain,
  take,
  textOf,
  textsOf,
  type Annotated,
  type Annotation,
} from "../annotation.ts";
import {
  databaseNameOf,
  fieldOf,
  impliedField,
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
import { dropFieldsOfGeneratedTypes } from "./generated-types.ts";

const FLAGS: Readonly<Record<string, string>> = { find: "read", findAll: "read", findOne: "get" };
const RELATIONS = ["oneToMany", "manyToOne", "oneToOne"];
/** What Graphback's migrations took in `@db`, and that says nothing about the values. */
const COLUMN_DETAILS = ["type", "length", "foreign", "nullable"];
const GENERATED =
  /^(?:(?:Create|Mutate)(\w+)Input|(\w+?)(?:SubscriptionFilter|Filter|ResultList|DeltaList))$/;

export const graphback: SchemaDialect = {
  directives: {
    ...Object.fromEntries(RELATIONS.map((name) => [name, ["field", "key"]])),
    crud: "renamed",
    versioned: [],
    transient: [],
  },
  scalars: {
    GraphbackObjectID: "ID",
    ObjectID: "ID",
    GraphbackDateTime: "DateTime",
    GraphbackTimestamp: "DateTime",
    GraphbackDate: "LocalDate",
    GraphbackTime: "Time",
    GraphbackJSON: "JSON",
    GraphbackJSONObject: "JSON",
  },
  rewrite(declarations, report) {
    const objects = objectsOf(declarations);
    for (const type of objects) {
      rewriteFlags(type);
      rewriteVersioned(type);
      for (const db of annotationsOf(type, "db")) rewriteOldNames(type, db, report);
      for (const field of type.fields) rewriteField(field, report);
      rewriteIndexes(type, report);
    }
    for (const type of objects) {
      for (const field of [...type.fields]) {
        for (const annotation of take(field, ...RELATIONS))
          rewriteRelation(type, field, annotation, declarations, report);
      }
    }
    for (const root of declarations.roots.keys())
      dropFieldsOfGeneratedTypes(root, "Graphback", (name) => isGenerated(declarations, name), report);

    const timestamp = objects
      .flatMap(({ fields }) => fields)
      .find((field) => typeNameOf(field) === "GraphbackTimestamp");
    if (!timestamp) return;
    declarations.spellings.milliseconds = true;
    report.warn(
      timestamp.place,
      "A `GraphbackTimestamp` takes milliseconds or ISO 8601 here, and is returned in ISO 8601.",
    );
  },
};

function rewriteFlags(type: TypeDeclaration): void {
  if (!isMarked(type, "crud", "model")) return;
  for (const annotation of [...take(type, "crud"), ...annotationsOf(type, "model")]) {
    const model = mark(type, "model", annotation.place);
    for (const [name, value] of [...annotation.arguments]) {
      annotation.arguments.delete(name);
      model.arguments.set(Object.hasOwn(FLAGS, name) ? FLAGS[name]! : name, value);
    }
  }
}

function rewriteVersioned(type: TypeDeclaration): void {
  for (const { place } of take(type, "versioned")) {
    mark(type, "timestamps", place);
    // Graphback declared these two as String.
    for (const field of [fieldOf(type, "createdAt"), fieldOf(type, "updatedAt")])
      if (field && typeNameOf(field) === "String")
        field.type = typeNode("GraphbackDateTime", shapeOf(field.type));
  }
}

function rewriteOldNames(part: Annotated, db: Annotation, report: Report): void {
  if (!db.arguments.has("oldNames")) return;
  const names = textsOf(db, "oldNames");
  mark(part, "rename", db.place, { oldName: names.at(-1) });
  if (names.length > 1)
    report.warn(
      db.place,
      `Of \`oldNames\`, only the last counts here. A database that still has \`${names[0]}\` needs that one alone.`,
    );
  db.arguments.delete("oldNames");
  if (db.arguments.size === 0) part.annotations = part.annotations.filter((each) => each !== db);
}

function rewriteField(field: FieldDeclaration, report: Report): void {
  for (const { place } of take(field, "transient")) mark(field, "resolver", place);

  for (const db of take(field, "db")) {
    const { place, arguments: given } = db;
    if (given.size === 0) field.annotations.push(db);
    if (flagOf(db, "primary")) mark(field, "id", place);
    if (flagOf(db, "skip")) mark(field, "resolver", place);
    if (given.has("unique") && flagOf(db, "unique") !== false)
      markAgain(field, "index", place, { unique: true, name: textOf(db, "unique") });
    if (given.has("index") && flagOf(db, "index") !== false)
      markAgain(field, "index", place, { name: textOf(db, "index") });
    if (given.has("default")) mark(field, "default", place).arguments.set("value", given.get("default")!);
    rewriteOldNames(field, db, report);

    for (const name of COLUMN_DETAILS.filter((each) => given.has(each)))
      report.warn(
        place,
        `\`${name}\` of \`@db\` has no effect here. The field's type and its \`@constraint\` decide what it holds.`,
      );
    for (const name of [...COLUMN_DETAILS, "skip", "primary", "unique", "index", "default"])
      given.delete(name);
    if (given.size > 0) field.annotations.push(db);
  }
}

/** An index that is unique, or that lists its fields in `key`, belongs to the type. */
function rewriteIndexes(type: TypeDeclaration, report: Report): void {
  const uses = [undefined, ...type.fields].flatMap((field) =>
    annotationsOf(field ?? type, "index").map((annotation) => ({ field, annotation })),
  );
  for (const { field, annotation } of uses) {
    const key = annotation.arguments.get("key");
    const unique = flagOf(annotation, "unique");
    const name = textOf(annotation, "name");
    if (annotation.arguments.has("type"))
      report.warn(annotation.place, "`type` of `@index` has no effect here. Remove it.");
    for (const argument of ["type", "unique", "key"]) annotation.arguments.delete(argument);
    if (!unique && key?.kind !== Kind.OBJECT) continue;

    const fields =
      key?.kind === Kind.OBJECT
        ? key.fields.map((entry) => entry.name.value)
        : field
          ? uses.flatMap((use) =>
              use.field && (use.field === field || (name && textOf(use.annotation, "name") === name))
                ? [use.field.name]
                : [],
            )
          : textsOf(annotation, "fields");
    const part = field ?? type;
    part.annotations = part.annotations.filter((each) => each !== annotation);
    markAgain(type, unique ? "unique" : "index", annotation.place, {
      fields,
      name: unique ? undefined : name,
    });
  }
}

function rewriteRelation(
  owner: TypeDeclaration,
  field: FieldDeclaration,
  annotation: Annotation,
  { types }: Declarations,
  report: Report,
): void {
  const { name: kind, place } = annotation;
  const target = types.get(typeNameOf(field));
  const { list } = shapeOf(field.type);
  if (list !== (kind === "oneToMany")) {
    return report.error(
      place,
      `\`@${kind}\` goes on ${list ? "a to-one field, and this is a list" : "a list"}.`,
    );
  }

  const inverse = textOf(annotation, "field");
  if (inverse === undefined && kind === "oneToMany") {
    return report.error(place, `\`@oneToMany\` needs the field that points back, as in \`field: 'owner'\`.`);
  }
  mark(
    field,
    "relation",
    place,
    inverse === undefined ? { name: `${owner.name}.${field.name}` } : { inverse },
  );
  if (kind === "oneToOne") Object.assign(field.layout, { oneToOne: true, holder: "owner" });
  if (target?.kind !== "object") return;

  let holder = field;
  if (list) {
    const declared = fieldOf(target, inverse!);
    holder =
      declared ??
      impliedField(inverse!, typeNode(owner.name), place, `The other side of ${owner.name}.${field.name}.`);
    if (!declared && /^[A-Za-z_]\w*$/.test(inverse!)) target.fields.push(holder);
  }
  const key = textOf(annotation, "key");
  const column = fieldOf(list ? target : owner, key ?? `${holder.name}Id`);
  const name = column ? databaseNameOf(column) : key;
  if (name !== undefined && (key !== undefined || !isMarked(holder, "db")))
    mark(holder, "db", place, { name });
}

/** Whether a name is that of a type in Graphback's own API, which the schema does not declare. */
function isGenerated({ types }: Declarations, name: string): boolean {
  const [, input, other] = GENERATED.exec(name) ?? [];
  const model = types.get(input ?? other ?? "");
  return (
    !types.has(name) &&
    (name === "PageRequest" || name === "OrderByInput" || (!!model && isMarked(model, "model")))
  );
}
