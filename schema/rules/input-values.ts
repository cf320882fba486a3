import { isMarked } from "../annotation.ts";
import type { Compilation } from "../compilation.ts";
import { shapeOf } from "../declarations.ts";
import { misfit } from "../misfit.ts";

/** The default of an argument or an input field has its type, and a caller can leave out a deprecated one. */
export function inputValues({ declarations, report }: Compilation): void {
  const inputs = [
    ...[...declarations.types.values()].flatMap(({ kind, fields }) =>
      kind === "input" ? fields : fields.flatMap((field) => field.arguments),
    ),
    ...[...declarations.directives.values()].flatMap((directive) => directive.arguments),
  ];
  for (const input of inputs) {
    const { name, type, defaultValue, place } = input;
    const problem = defaultValue && misfit(defaultValue, type, declarations);
    if (problem) report.error(defaultValue.loc, `The default of \`${name}\` has the wrong type. ${problem}`);
    if (isMarked(input, "deprecated") && shapeOf(type).required && !defaultValue)
      report.error(place, `\`${name}\` is required, so it cannot be deprecated. Remove its \`!\`.`);
  }
}
