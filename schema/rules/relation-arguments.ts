import { annotationOf, placeOf } from "../annotation.ts";
import { labelOf, storedFieldsOf, type Compilation } from "../compilation.ts";

/** The arguments that say where a relation is kept stand only on a relation that can be kept there. */
export function relationArguments(compilation: Compilation): void {
  for (const field of compilation.composites().flatMap(storedFieldsOf)) {
    const relation = annotationOf(compilation.sourceOf(field), "relation");
    // An interface's directives are judged on the types that take them over.
    if (!relation || field.owner.kind === "interface") continue;
    const has = (name: string): boolean => relation.arguments.has(name);
    const refuse = (name: string, reason: string): void =>
      compilation.report.error(
        placeOf(relation, name),
        `\`${name}\` has no effect on \`${labelOf(field)}\`: ${reason}.`,
      );

    const joining = ["fields", "references"].find(has);
    if (joining && (field.owner.kind === "embedded" || field.kind === "value"))
      refuse(joining, "it joins two stored types");
    else if (joining && has("through"))
      refuse("through", "a relation joins on fields or goes through a type. Keep one");
    if (!joining && has("constraint")) refuse("constraint", "it goes with `fields` and `references`");
    if (has("columns") && (field.kind === "value" || field.ends.some(({ kind }) => kind !== "linked")))
      refuse("columns", "it names the columns of a many-to-many's table");
  }
}
