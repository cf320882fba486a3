import { placeOf, type Annotation } from "../annotation.ts";
import { didYouMean } from "../did-you-mean.ts";
import type { Report } from "../report.ts";

/** Warns of each argument of another tool's directive that is not among those that are honoured. */
export function warnOfOtherArguments(
  annotation: Annotation,
  honoured: readonly string[],
  report: Report,
): void {
  for (const name of annotation.arguments.keys()) {
    if (honoured.includes(name)) continue;
    report.warn(
      placeOf(annotation, name),
      `\`${name}\` of \`@${annotation.name}\` has no effect here.${didYouMean(name, honoured) || " Remove it."}`,
    );
  }
}
