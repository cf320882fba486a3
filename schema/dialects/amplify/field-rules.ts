import { print } from "graphql";
import { annotationOf, mark, markAgain, textOf, textsOf, type Annotation } from "../../annotation.ts";
import {
  shapeOf,
  typeNameOf,
  type Declaration,
  type FieldDeclaration,
  type TypeDeclaration,
} from "../../declarations.ts";
import type { Report } from "../../report.ts";

/** The uses of `@allow` that each part's `@auth` became. */
export type Translated = ReadonlyMap<Declaration, readonly Annotation[]>;

const WRITES = ["CREATE", "UPDATE"];

/** In the second transformer a rule deletes a row only if each field that has rules repeats it, with `delete`. */
export function narrowDeletes(type: TypeDeclaration, translated: Translated, report: Report): void {
  const deleting = (part: Declaration): Annotation[] =>
    translated.get(part)!.filter((rule) => textsOf(rule, "to").includes("DELETE"));
  for (const rule of deleting(type)) {
    const stopper = type.fields.find(
      (field) => translated.has(field) && !deleting(field).some((each) => whoOf(each) === whoOf(rule)),
    );
    if (!stopper) continue;
    keepActions(rule, (action) => action !== "DELETE");
    report.warn(
      rule.place,
      `As in Amplify, this rule deletes no \`${type.name}\`, since the \`@auth\` of \`${stopper.name}\` does not repeat it with \`delete\`.`,
    );
  }
}

/**
 * In Amplify a connection's rules say who reads it, and the models' say who changes its keys. Here a relation's
 * rules also decide on its links, so they are made to ask what the models would.
 */
export function leaveLinksToModels(models: readonly TypeDeclaration[], translated: Translated): void {
  const done = new Set<FieldDeclaration>();
  function follow(owner: TypeDeclaration, field: FieldDeclaration): void {
    const target = models.find(({ name }) => name === typeNameOf(field));
    if (!target || done.has(field)) return;
    done.add(field);
    const own = translated.get(field);
    for (const rule of own ?? []) keepActions(rule, (action) => action === "READ");
    if (!annotationOf(field, "allow"))
      markAgain(field, "allow", field.place, { role: "anyone", to: ["READ"] });

    const { list } = shapeOf(field.type);
    const back = target.fields.filter((each) => each !== field && typeNameOf(each) === owner.name);
    const alike = back.filter((each) => shapeOf(each.type).list === list);
    const relation = annotationOf(field, "relation");
    const isOneToMany =
      list && (relation?.arguments.has("fields") || (back.length > 0 && alike.length === 0));
    // The engine still asks for the right to write the row that holds the key.
    if (isOneToMany) return void markAgain(field, "allow", field.place, { role: "anyone", to: WRITES });
    // A list with no other side has nowhere to hold the rules of its rows.
    if (list && alike.length === 0) return;

    for (const rule of translated.get(owner)!) {
      const copy = { ...rule, arguments: new Map(rule.arguments) };
      keepActions(copy, (action) => WRITES.includes(action));
      if (textsOf(copy, "to").length > 0) field.annotations.push(copy);
    }
    for (const other of alike) follow(target, other);
  }
  for (const type of models) for (const field of type.fields) if (translated.has(field)) follow(type, field);
}

function keepActions(rule: Annotation, isKept: (action: string) => boolean): void {
  mark({ annotations: [rule] }, "allow", rule.place, { to: textsOf(rule, "to").filter(isKept) });
}

function whoOf(rule: Annotation): string {
  const where = rule.arguments.get("where");
  return `${textOf(rule, "role")} ${where ? print(where) : ""}`;
}
