import { Kind, type TypeNode } from "graphql";
import { labelOf, storedFieldsOf, type Compilation } from "../compilation.ts";
import type { FieldDeclaration } from "../declarations.ts";
import type { StoredField } from "../model.ts";

/** A stored field has a shape that can be stored. */
export function fieldShapes(compilation: Compilation): void {
  for (const field of compilation.composites().flatMap(storedFieldsOf)) {
    const problem = problemWith(field, compilation.sourceOf(field));
    if (problem) compilation.report.error(field.place, `\`${labelOf(field)}\` ${problem}`);
  }
}

function problemWith(field: StoredField, source: FieldDeclaration): string | undefined {
  const isEmbedded = field.owner.kind === "embedded";
  if (source.arguments.length > 0)
    return "takes arguments, which a stored field cannot. Remove them, or mark it `@resolver` for a hook to answer.";
  if (depthOf(source.type) > 1)
    return "is a list of lists. Make it `JSON`, or a list of an `@embedded` type.";

  if (field.kind === "value") {
    if (field.type.kind !== "scalar" || !field.type.file || !(field.list || isEmbedded)) return undefined;
    return `is a \`File\` in ${field.list ? "a list" : "an embedded type"}. Put the \`File\` in a stored type, and relate to that.`;
  }
  if (isEmbedded && field.list)
    return `is a to-many, which an embedded type cannot hold. Store \`${field.owner.name}\`, or list an embedded type that has a to-one.`;
  if (isEmbedded && field.target.kind !== "stored")
    return `is in an embedded type, so it must name one stored type, and not \`${field.target.name}\`.`;
  return undefined;
}

function depthOf(type: TypeNode): number {
  return type.kind === Kind.NAMED_TYPE ? 0 : depthOf(type.type) + Number(type.kind === Kind.LIST_TYPE);
}
