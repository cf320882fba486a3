import { labelOf, storedFieldsOf, type Compilation } from "../compilation.ts";
import { draft } from "../draft.ts";
import { isClosed, oppositeField } from "../ends.ts";

/** A relation is one fact: where one of its fields is kept out of results, the other would give it away. */
export function hideInverses(compilation: Compilation): void {
  const { model, report } = compilation;
  const fields = [...model.types.values()]
    .flatMap(storedFieldsOf)
    .filter((field) => field.kind === "relation");
  const hidden = new Set(fields.filter(({ visible }) => !visible.result));

  for (const field of fields) {
    const opposites = field.ends.map(oppositeField);
    const [first] = opposites;
    if (!first) continue;
    const [own, other] = [labelOf(field), labelOf(first)];
    if (!hidden.has(field) && opposites.every((opposite) => opposite && hidden.has(opposite))) {
      draft(field).visible = { ...field.visible, result: false, filter: false, order: false };
      if (first.list)
        report.warn(
          field.place,
          `\`${own}\` is left out of results, as its other side \`${other}\` is. To keep it, remove \`${other}\`.`,
        );
    }
    if (
      field.required &&
      !field.list &&
      field.visible.create &&
      opposites.every((opposite) => opposite && isClosed(opposite))
    )
      report.warn(
        field.place,
        `\`${own}\` is required, but only a hook can set it, since its other side \`${other}\` cannot be written. Let \`${other}\` be written, or remove it.`,
      );
  }
}
