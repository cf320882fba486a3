import { labelOf, type Compilation } from "../compilation.ts";

/** A search would give away a field that results leave out, a prefix at a time. */
export function searchedFields({ model, report }: Compilation): void {
  for (const field of [...model.types.values()].flatMap(({ searched }) => searched)) {
    if (!field.visible.result)
      report.error(
        field.place,
        `\`@search\` would give away \`${labelOf(field)}\`, which is absent from results. Remove \`@search\`.`,
      );
  }
}
