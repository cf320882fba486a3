import type { Constraint, ValueField } from "../../schema/model.ts";
import { regExpOf } from "../../schema/regular-expressions.ts";
import { sizeOfData, type FileValue } from "../../schema/scalars/file.ts";
import { isNumeric } from "../../schema/scalars/storages.ts";
import { compareDecimals, toDecimal } from "../base/decimal.ts";
import { details, EngineError } from "../base/engine-error.ts";
import type { StoredFile } from "../base/file-signature.ts";
import { memoize } from "../base/memoize.ts";

const patternOf = memoize((constraint: Constraint) => regExpOf(constraint.pattern!)!);

/** Refuses a value that fails the field's `@constraint`. On a list, lengths count items, and the rest holds for each. */
export function checkConstraint(field: ValueField, value: unknown): void {
  const { constraint } = field;
  if (!constraint || value === null) return;
  const items = field.list ? (value as unknown[]).filter((item) => item !== null) : [value];
  const unmet =
    lengthNeed(constraint, value, field.list) ??
    items.map((item) => valueNeed(constraint, item, field)).find(Boolean);
  if (unmet)
    throw new EngineError(
      "CONSTRAINT_VIOLATION",
      `${field.owner.name}.${field.name} must ${unmet}.`,
      details(field.owner, [field]),
    );
}

function lengthNeed({ minLength, maxLength }: Constraint, value: unknown, list: boolean): string | undefined {
  if (minLength === undefined && maxLength === undefined) return undefined;
  const [length, unit] = list
    ? [(value as unknown[]).length, "items"]
    : [[...String(value)].length, "characters"];
  if (minLength !== undefined && length < minLength) return `have at least ${minLength} ${unit}`;
  return maxLength !== undefined && length > maxLength ? `have at most ${maxLength} ${unit}` : undefined;
}

function valueNeed(constraint: Constraint, value: unknown, { type }: ValueField): string | undefined {
  if (type.kind === "scalar" && type.file) return fileNeed(constraint, value as FileValue | StoredFile);
  const { min, max, pattern, oneOf, precision, scale } = constraint;
  const numeric = type.kind === "scalar" && isNumeric(type.storage);
  const compare = (other: unknown): number => {
    if (numeric) return compareDecimals(toDecimal(value), toDecimal(other));
    return value === other ? 0 : String(value) < String(other) ? -1 : 1;
  };

  if (min !== undefined && compare(min) < 0) return `be at least ${min}`;
  if (max !== undefined && compare(max) > 0) return `be at most ${max}`;
  if (pattern !== undefined && !patternOf(constraint).test(String(value)))
    return `match the pattern ${pattern}`;
  if (oneOf && !oneOf.some((choice) => compare(choice) === 0))
    return `be one of ${oneOf.map((choice) => JSON.stringify(choice)).join(", ")}`;
  if (precision === undefined && scale === undefined) return undefined;

  const { whole, fraction } = countDigits(value);
  if (scale !== undefined && fraction > scale) return `have at most ${scale} decimal places`;
  if (precision === undefined || whole + (scale ?? fraction) <= precision) return undefined;
  return scale === undefined
    ? `have at most ${precision} digits`
    : `have at most ${precision - scale} digits before the point`;
}

/** A write gives the file itself, and a migration its description. */
function fileNeed(
  { maxSize = Infinity, contentTypes }: Constraint,
  file: FileValue | StoredFile,
): string | undefined {
  if (("data" in file ? sizeOfData(file.data) : file.size) > maxSize) return `have at most ${maxSize} bytes`;
  const [, kind, subtype] = /^([\w.+-]+)\/([\w.+-]+)\s*(;|$)/.exec(file.contentType.toLowerCase()) ?? [];
  const fits =
    contentTypes?.some((each) => kind && (each === `${kind}/${subtype}` || each === `${kind}/*`)) ?? true;
  return fits ? undefined : `have the content type ${contentTypes!.join(" or ")}`;
}

function countDigits(value: unknown): { whole: number; fraction: number } {
  let { units, scale } = toDecimal(value);
  for (; scale > 0 && units % 10n === 0n; scale--) units /= 10n;
  const digits = units === 0n ? 0 : String(units < 0n ? -units : units).length;
  return { whole: Math.max(0, digits - scale), fraction: scale };
}
