import { annotationOf, isMarked, mark, placeOf, take, valueOf, type Annotation } from "../../annotation.ts";
import {
  fieldOf,
  impliedField,
  shapeOf,
  typeNameOf,
  typeNode,
  type TypeDeclaration,
} from "../../declarations.ts";
import type { Report } from "../../report.ts";
import { warnOfOtherArguments } from "../other-arguments.ts";

/** For each of `@model`'s arguments, the flag of ours that each of its entries stands for. */
const FLAGS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  queries: { get: "get", list: "read" },
  mutations: { create: "create", update: "update", delete: "delete" },
  subscriptions: { onCreate: "subCreate", onUpdate: "subUpdate", onDelete: "subDelete" },
};

/** `@model`'s arguments, the timestamps that it adds, and the other directives on a model. */
export function rewriteModel(type: TypeDeclaration, isWhole: boolean, report: Report): void {
  const model = annotationOf(type, "model")!;
  for (const argument of Object.keys(FLAGS)) rewriteOperations(type, model, argument, report);
  if (isWhole)
    addTimestamps(type, valueOf(model, "timestamps") as Record<string, unknown> | null | undefined, report);
  model.arguments.delete("timestamps");

  for (const searchable of take(type, "searchable")) {
    warnOfOtherArguments(searchable, [], report);
    for (const field of isWhole ? type.fields : []) {
      // Searching needs the right to read every field that it looks in.
      const isText = typeNameOf(field) === "String" && !shapeOf(field.type).list;
      if (isText && !isMarked(field, "auth", "function", "http")) mark(field, "search", searchable.place);
    }
    if (!isWhole)
      report.warn(searchable.place, "`@searchable` has no effect here, unless you pass `--dialect amplify`.");
  }
  for (const versioned of take(type, "versioned")) {
    const name = String(valueOf(versioned, "versionField") ?? "version");
    warnOfOtherArguments(versioned, ["versionField"], report);
    if (!fieldOf(type, name))
      type.fields.push(impliedField(name, typeNode("Int", { required: true }), versioned.place));
    mark(fieldOf(type, name)!, "version", versioned.place);
  }
}

/** Null removes all of an argument's operations, and an object those that it does not name. */
function rewriteOperations(type: TypeDeclaration, model: Annotation, argument: string, report: Report): void {
  const given = valueOf(model, argument) as Record<string, unknown> | null | undefined;
  const place = placeOf(model, argument);
  model.arguments.delete(argument);
  if (given === undefined) return;
  if (argument === "subscriptions" && (given === null || given.level === "off"))
    return void mark(type, "model", place, { subscribe: false });
  if (given?.level === "public")
    report.warn(place, "`level: public` has no effect here: subscriptions follow the rules for reading.");

  const entries = Object.entries(FLAGS[argument]!);
  if (argument === "subscriptions" && !entries.some(([entry]) => entry in given!)) return;
  for (const [entry, flag] of entries) if (!given?.[entry]) mark(type, "model", place, { [flag]: false });
  // Without a list, a row is reached by its key alone.
  if (argument === "queries" && !given?.list) mark(type, "model", place, { bulk: false });
  if (entries.some(([entry]) => given?.[entry]))
    report.warn(
      place,
      `The names in \`${argument}\` have no effect here, where they are \`read${type.name}\`, \`create${type.name}\` and so on.`,
    );
}

function addTimestamps(
  type: TypeDeclaration,
  names: Record<string, unknown> | null | undefined,
  report: Report,
): void {
  if (names === null) return;
  for (const kind of ["createdAt", "updatedAt"]) {
    if (names?.[kind] === null) continue;
    const name = String(names?.[kind] ?? kind);
    const declared = fieldOf(type, name);
    if (!declared) {
      const field = impliedField(name, typeNode("DateTime", { required: true }), type.place);
      mark(field, kind, type.place);
      type.fields.push(field);
    } else if (typeNameOf(declared) !== "AWSDateTime") {
      report.warn(
        declared.place,
        `\`${type.name}.${name}\` is not filled in here, since it is no \`AWSDateTime\`. Give it that type.`,
      );
    } else if (kind === "updatedAt") {
      take(declared, "default");
      mark(declared, kind, declared.place);
    } else if (!isMarked(declared, "default")) {
      // Amplify lets a caller give a `createdAt` that the schema declares.
      mark(declared, "default", declared.place, { value: "now" });
    }
  }
}
