import { annotationOf, isMarked, textOf } from "../annotation.ts";
import { labelOf, storedFieldsOf, type Compilation } from "../compilation.ts";

/** What a to-one asks of its column, the column can do. */
export function onDelete(compilation: Compilation): void {
  const { model, report } = compilation;
  for (const field of [...model.types.values()].flatMap(storedFieldsOf)) {
    if (field.kind !== "relation" || field.list) continue;
    const source = compilation.sourceOf(field);
    const annotation = annotationOf(source, "onDelete");
    const held = field.ends.find((end) => end.kind === "held");
    const isRequired =
      field.required ||
      field.ends.some((end) => end.kind === "holds" && end.relation.columns.some(({ required }) => required));

    if (annotation && textOf(annotation, "action") === "SET_NULL" && isRequired)
      report.error(
        annotation.place,
        `\`${labelOf(field)}\` is required, so it cannot be set to null. Make it optional, or use \`CASCADE\` or \`RESTRICT\`.`,
      );
    else if (
      held?.relation.field &&
      annotation &&
      textOf(annotation, "action") === "RESTRICT" &&
      !field.required
    )
      report.error(
        annotation.place,
        `\`${labelOf(field)}\` has no column: \`${labelOf(held.relation.field)}\` holds this one-to-one. Make it required to restrict deletes.`,
      );
    else if (held?.relation.field && isMarked(source, "migrationValue"))
      report.error(
        field.place,
        `\`${labelOf(field)}\` has no column, so it takes no \`@migrationValue\`. Put that on \`${labelOf(held.relation.field)}\`.`,
      );
  }
}
