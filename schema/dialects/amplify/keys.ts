import type { Location } from "graphql";
import {
  isMarked,
  mark,
  markAgain,
  take,
  textOf,
  textsOf,
  valueOf,
  type Annotation,
} from "../../annotation.ts";
import { fieldOf, impliedField, typeNameOf, typeNode, type TypeDeclaration } from "../../declarations.ts";
import type { Report } from "../../report.ts";
import { warnOfOtherArguments } from "../other-arguments.ts";

export interface Keys {
  /** In Amplify's order, which connections go by: the partition key, then the sort keys. */
  readonly primary: readonly string[];
  /** Set where `id` stays the key, as in a plain schema, so that `primary` is only unique. */
  readonly keepsId: boolean;
  readonly indexes: readonly {
    name: string | undefined;
    fields: readonly string[];
    place: Location | undefined;
  }[];
}

/** Takes the first transformer's `@key`, and the second's `@primaryKey` and `@index`. */
export function readKeys(type: TypeDeclaration, isWhole: boolean, report: Report): Keys {
  const indexes: Keys["indexes"][number][] = [];
  let primary: readonly string[] | undefined;
  function add(annotation: Annotation, fields: string[], isPrimary: boolean): void {
    const { place } = annotation;
    const query = valueOf(annotation, "queryField");
    warnOfOtherArguments(annotation, ["name", "fields", "sortKeyFields", "queryField"], report);
    if (query)
      report.warn(
        place,
        `There is no query \`${String(query)}\` here. Filter \`read${type.name}\` by \`${fields[0]}\`.`,
      );
    if (isPrimary) primary = fields;
    else indexes.push({ name: textOf(annotation, "name"), fields, place });
  }

  for (const key of take(type, "key")) add(key, textsOf(key, "fields"), !key.arguments.has("name"));
  const keepsId = !isWhole && primary !== undefined && primary.join() !== "id" && !!fieldOf(type, "id");
  if (keepsId)
    report.warn(
      type.place,
      `The key of \`${type.name}\` is \`id\` here, and its \`@key\` is only unique, unless you pass \`--dialect amplify\`.`,
    );
  for (const field of type.fields) {
    for (const each of take(field, "primaryKey", "index"))
      add(each, [field.name, ...textsOf(each, "sortKeyFields")], each.name === "primaryKey");
  }

  if (!primary && !fieldOf(type, "id") && isWhole)
    type.fields.unshift(impliedField("id", typeNode("ID", { required: true }), type.place, "The key."));
  // Amplify fills in an `id`, also where it is not the whole key.
  const id = fieldOf(type, "id");
  if (
    id &&
    primary &&
    !keepsId &&
    primary.join() !== "id" &&
    typeNameOf(id) === "ID" &&
    !isMarked(id, "default")
  )
    mark(id, "default", id.place, { generate: "UUID" });
  return { primary: primary ?? ["id"], keepsId, indexes };
}

/** Comes last, since a key may name a field that Amplify adds, such as `createdAt` or `owner`. */
export function markIndexes(
  type: TypeDeclaration,
  { primary, keepsId, indexes }: Keys,
  report: Report,
): void {
  const isDeclared = (name: string): boolean => fieldOf(type, name) !== undefined;
  if (keepsId && primary.every(isDeclared)) markAgain(type, "unique", type.place, { fields: primary });
  for (const name of keepsId ? [] : primary) {
    const field = fieldOf(type, name);
    // A key cannot change, so it keeps the time of the first write.
    if (field && take(field, "updatedAt").length > 0) mark(field, "createdAt", field.place);
    if (field) mark(field, "id", field.place);
    else if (name !== "id")
      report.error(type.place, `The key of \`${type.name}\` names \`${name}\`, which is none of its fields.`);
  }
  for (const { fields, place } of indexes) markAgain(type, "index", place, { fields });
}
