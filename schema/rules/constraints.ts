import { annotationOf } from "../annotation.ts";
import { labelOf, storedFieldsOf, type Compilation } from "../compilation.ts";
import type { Constraint, ValueField } from "../model.ts";
import { regExpOf } from "../regular-expressions.ts";
import { isNumeric, isTemporal } from "../scalars/storages.ts";

/** A `@constraint` suits its field, some value can meet it, and the field's default does. */
export function constraints(compilation: Compilation): void {
  for (const field of compilation.composites().flatMap(storedFieldsOf)) {
    if (field.kind !== "value" || !field.constraint) continue;
    const problem =
      unsuited(field, field.constraint) ??
      impossible(field, field.constraint) ??
      refusedDefault(field, field.constraint);
    const { place } = annotationOf(compilation.sourceOf(field), "constraint")!;
    if (problem)
      compilation.report.error(
        place,
        `The \`@constraint\` of \`${labelOf(field)}\` cannot work: ${problem}.`,
      );
  }
}

function unsuited({ type, list }: ValueField, constraint: Constraint): string | undefined {
  const storage = type.kind === "scalar" ? type.storage : "json";
  const has = (...names: (keyof Constraint)[]): boolean => names.some((name) => name in constraint);
  const isFile = type.kind === "scalar" && type.file === true;
  if (has("maxSize", "contentTypes") && !isFile) return "`maxSize` and `contentTypes` are for a `File`";
  if (has("min", "max", "minLength", "maxLength", "pattern", "oneOf") && isFile)
    return "a `File` takes `maxSize`, in bytes, and `contentTypes`";
  if (has("min", "max") && !isNumeric(storage) && !isTemporal(storage))
    return "`min` and `max` are for numbers and dates. For text or a list, use `minLength` and `maxLength`";
  if (has("minLength", "maxLength") && !list && storage !== "text")
    return "`minLength` and `maxLength` are for text and lists. For a number, use `min` and `max`";
  if (has("pattern") && storage !== "text") return "`pattern` is for text";
  if (has("precision", "scale") && !isNumeric(storage)) return "`precision` and `scale` are for numbers";
  return has("oneOf") && storage === "json" && type.kind !== "enum"
    ? "`oneOf` is for text, numbers, dates and enums"
    : undefined;
}

function impossible(field: ValueField, constraint: Constraint): string | undefined {
  const {
    min,
    max,
    minLength = 0,
    maxLength = Infinity,
    precision = Infinity,
    scale = 0,
    oneOf,
    pattern,
  } = constraint;
  if (isLess(field, max, min)) return "`min` is more than `max`";
  if (minLength < 0 || maxLength < 0 || scale < 0) return "a length or a scale cannot be negative";
  if (minLength > maxLength) return "`minLength` is more than `maxLength`";
  if (precision < Math.max(1, scale))
    return "`precision` counts all the digits, so it is at least 1, and at least `scale`";
  const { maxSize = 0, contentTypes } = constraint;
  if (maxSize < 0) return "`maxSize` cannot be negative";
  if (contentTypes?.length === 0 || contentTypes?.some((type) => !/^[\w.+-]+\/([\w.+-]+|\*)$/.test(type)))
    return "`contentTypes` takes media types, such as `image/png` or `image/*`";
  if (oneOf?.length === 0) return "`oneOf` is empty";
  return pattern !== undefined && !regExpOf(pattern)
    ? "`pattern` is no JavaScript regular expression"
    : undefined;
}

function refusedDefault(field: ValueField, constraint: Constraint): string | undefined {
  if (field.default?.kind !== "value") return undefined;
  const { value } = field.default;
  const { min, max, minLength = 0, maxLength = Infinity, oneOf, pattern } = constraint;
  const { length } = field.list ? (value as unknown[]) : [...String(value)];
  const isRefused = (item: unknown): boolean =>
    isLess(field, item, min) ||
    isLess(field, max, item) ||
    (oneOf?.every((choice) => isLess(field, item, choice) || isLess(field, choice, item)) ?? false) ||
    (pattern !== undefined && !regExpOf(pattern)!.test(String(item)));
  const refused =
    length < minLength ||
    length > maxLength ||
    [value].flat().some((item) => item !== null && isRefused(item));
  return refused ? `it refuses the default, ${JSON.stringify(value)}` : undefined;
}

function isLess({ type }: ValueField, a: unknown, b: unknown): boolean {
  if (a === undefined || b === undefined) return false;
  return type.kind === "scalar" && isNumeric(type.storage) ? Number(a) < Number(b) : String(a) < String(b);
}
