import { Kind } from "graphql";
import { annotationOf, isMarked } from "../annotation.ts";
import type { Compilation } from "../compilation.ts";
import { shapeOf, typeNameOf } from "../declarations.ts";

/** `@matches` is on a Boolean, and holds a filter. What the filter says is checked once the API exists. */
export function matches(compilation: Compilation): void {
  const { report } = compilation;
  for (const type of compilation.composites()) {
    for (const field of type.fields.values()) {
      if (field.kind !== "resolved" || !field.matches) continue;
      const source = compilation.sourceOf(field);
      const label = `\`${type.name}.${field.name}\``;
      if (typeNameOf(source) !== "Boolean" || shapeOf(source.type).list || source.arguments.length > 0)
        report.error(
          annotationOf(source, "matches")!.place,
          `\`@matches\` cannot go on ${label}. It needs a \`Boolean!\` with no arguments.`,
        );
      if (field.matches.kind !== Kind.OBJECT)
        report.error(field.matches.loc, "`where` is a filter, as in `where: { live: { eq: true } }`.");
    }
    for (const { name, fields } of type.interfaces) {
      for (const shared of fields.values()) {
        const own = type.fields.get(shared.name);
        if (own?.kind === "resolved" && own.matches && !isMarked(compilation.sourceOf(shared), "matches"))
          report.error(
            own.place,
            `\`${type.name}.${own.name}\` has \`@matches\`, so \`${name}.${own.name}\` needs it too. Each type may still give a filter of its own.`,
          );
      }
    }
  }
}
