import { textOf, valueOf, type Annotation } from "../annotation.ts";
import { labelOf } from "../compilation.ts";
import { draft } from "../draft.ts";
import type { IdForm, ValueField } from "../model.ts";
import type { Report } from "../report.ts";

const MAX_LENGTH = 255;

/** Reads `@default(generate:)` and `@default(claim:)`, whose values are made for each row. */
export function readMadeDefault(field: ValueField, annotation: Annotation | undefined, report: Report): void {
  if (!annotation) return;
  const { place, arguments: given } = annotation;
  const [form, claim] = [textOf(annotation, "generate") as IdForm | undefined, textOf(annotation, "claim")];
  const length = valueOf(annotation, "length") as number | undefined;
  const label = `\`${labelOf(field)}\``;

  if (["value", "generate", "claim"].filter((name) => given.has(name)).length !== 1)
    report.error(
      place,
      "`@default` needs the argument `value: Value`, or else one of `generate` and `claim`.",
    );
  else if (length !== undefined && (form !== "NANOID" || length < 1 || length > MAX_LENGTH))
    report.error(place, `\`length\` goes with \`generate: NANOID\`, and is from 1 to ${MAX_LENGTH}.`);
  else if (form && (field.column.storage !== "text" || field.type.kind !== "scalar"))
    report.error(
      place,
      `\`generate\` makes text, which ${label} does not hold. Make it a \`String\` or an \`ID\`.`,
    );
  else if (claim !== undefined && (field.owner.kind === "embedded" || field.type.kind === "embedded"))
    report.error(place, `\`claim\` cannot fill ${label}. It needs a scalar or an enum, in a stored type.`);
  else if (form) draft(field).made = { kind: "id", form, length };
  else if (claim !== undefined) draft(field).made = { kind: "claim", name: claim };
}
