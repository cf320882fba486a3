import { Kind, type TypeNode } from "graphql";
import { isMarked } from "../annotation.ts";
import { objectsOf, shapeOf, typeNameOf, typeNode, type Declarations } from "../declarations.ts";
import type { Report } from "../report.ts";

/** Whether a field has one of a tool's scalars, which the schema does not declare. Only that tool's schemas do. */
export function usesUndeclared({ types }: Declarations, scalars: readonly string[]): boolean {
  return [...types.values()]
    .flatMap(({ fields }) => fields.flatMap((field) => [field, ...field.arguments]))
    .some((field) => scalars.includes(typeNameOf(field)) && !types.has(typeNameOf(field)));
}

/** Gives a tool's scalars their meaning. One that the schema declares keeps its own, unless the dialect was chosen. */
export function aliasScalars(
  { types, aliases, chosen }: Declarations,
  scalars: Readonly<Record<string, string>>,
): void {
  for (const [name, builtIn] of Object.entries(scalars))
    if (!types.has(name) || chosen !== undefined) aliases.set(name, builtIn);
}

/** Other tools store lists of lists, which here are JSON. */
export function storeNestedListsAsJson(declarations: Declarations, report: Report): void {
  const depthOf = (type: TypeNode): number =>
    type.kind === Kind.NAMED_TYPE ? 0 : depthOf(type.type) + Number(type.kind === Kind.LIST_TYPE);
  for (const type of objectsOf(declarations)) {
    for (const field of type.fields.filter((each) => depthOf(each.type) > 1 && !isMarked(each, "resolver"))) {
      field.type = typeNode("JSON", { required: shapeOf(field.type).required });
      report.warn(
        field.place,
        `\`${type.name}.${field.name}\` is a list of lists, so it is \`JSON\` here, and its items are not checked.`,
      );
    }
  }
}
