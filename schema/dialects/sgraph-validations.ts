import type { ConstValueNode } from "graphql";
import { itemsOf, mark, take, textOf, type Annotation } from "../annotation.ts";
import { typeNameOf, type FieldDeclaration } from "../declarations.ts";
import { escapeRegExp } from "../regular-expressions.ts";
import type { Report } from "../report.ts";
import { warnOfOtherArguments } from "./other-arguments.ts";

/** Each text validation, as a pattern that matches from the start of the text. */
const PATTERNS: Readonly<Record<string, (operand: string) => string>> = {
  validate_isAlpha: () => "[A-Za-z]+$",
  validate_isAlphanumeric: () => "[A-Za-z0-9]+$",
  validate_isNumeric: () => "[+-]?(?:\\d*\\.)?\\d+$",
  validate_isLowercase: () => "\\P{Lu}*$",
  validate_isUppercase: () => "\\P{Ll}*$",
  validate_notEmpty: () => "\\s*\\S",
  validate_contains: (text) => `[^]*${escapeRegExp(text)}`,
  validate_is: (pattern) => `[^]*(?:${pattern})`,
  validate_not: (pattern) => `(?![^]*(?:${pattern}))`,
};

/** Turns `@validate_…` into `@constraint`. One that has no counterpart is left, to be warned of as unknown. */
export function rewriteValidations(field: FieldDeclaration, report: Report): void {
  for (const each of field.annotations.filter(({ name }) => name.startsWith("validate_")))
    warnOfOtherArguments(each, ["value"], report);
  const constrain = ({ place }: Annotation, name: string, value: ConstValueNode | undefined): void => {
    if (value) mark(field, "constraint", place).arguments.set(name, value);
  };
  for (const bound of ["min", "max"])
    for (const each of take(field, `validate_${bound}`)) constrain(each, bound, each.arguments.get("value"));
  for (const each of take(field, "validate_len")) {
    const [least, most] = itemsOf(each, "value");
    constrain(each, "minLength", least);
    constrain(each, "maxLength", most);
  }

  const checks = typeNameOf(field) === "String" ? take(field, ...Object.keys(PATTERNS)) : [];
  const pattern = checks.map((each) => `(?=${PATTERNS[each.name]!(textOf(each, "value") ?? "")})`).join("");
  if (checks[0]) mark(field, "constraint", checks[0].place, { pattern: `^${pattern}` });
}
