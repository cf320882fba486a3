import type { Compilation } from "../compilation.ts";
import type { TypeDeclaration } from "../declarations.ts";

/** The schema declares something, and no type is without members. An empty stored type has its added key. */
export function notEmpty(compilation: Compilation): void {
  const { declarations, model, report } = compilation;
  const { types, roots } = declarations;
  if (model.types.size === 0 && [...roots.keys()].every(({ fields }) => fields.length === 0)) {
    const [source] = model.sources;
    report.error(
      source && { source, start: 0 },
      "The schema has no stored type. Declare one, such as `type Note { text: String }`.",
    );
  }

  for (const type of types.values()) {
    const problem = type.kind === "scalar" || roots.has(type) ? undefined : problemWith(type, compilation);
    if (problem) report.error(type.place, problem);
  }
}

function problemWith(declaration: TypeDeclaration, compilation: Compilation): string | undefined {
  const { kind, name, values, members } = declaration;
  if (declaration.fields.length + values.length + members.length === 0) {
    const part = kind === "enum" ? "value" : kind === "union" ? "member" : "field";
    return `\`${name}\` is empty. Give it a ${part}, or remove it.`;
  }

  const type = compilation.composite(name);
  // A field that is missing from the type has a fault of its own.
  if (
    !type ||
    type.kind === "stored" ||
    type.kind === "union" ||
    type.fields.size < declaration.fields.length
  )
    return undefined;
  const fields = [...type.fields.values()];
  if (type.kind === "embedded" && fields.every((field) => field.kind === "resolved"))
    return `\`${name}\` stores nothing. Give it a stored field, or mark the field that holds it \`@resolver\`.`;
  if (fields.some((field) => field.kind === "resolved" || field.visible.result)) return undefined;
  return type.kind === "embedded"
    ? `No field of \`${name}\` is in results. Show one, and hide the field that holds the object instead.`
    : `No field of \`${name}\` is in the results of all its implementations. Add one that is, such as the key.`;
}
