import { parseDecimal } from "../../../../schema/scalars/numbers.ts";
import { isWhole } from "../../../../schema/scalars/storages.ts";
import { badInput } from "../../../base/engine-error.ts";
import type { Reading } from "./reading.ts";
import { Unsettled } from "./conventions.ts";
import { withoutCurrency } from "./currency.ts";
import { plainNumber } from "./number-text.ts";
import type { DecimalMark } from "./row-file.ts";

const WHOLE = /^-?\d+$/;
const POINTED = /^-?\d+\.\d+$/;
/** A spreadsheet shows a long number as 1.23457E+15, and saves what it shows. */
const SHORTENED = /^-?\d\.(\d{3,})e\+?(\d+)$/i;

/** Reads the cells of a column of `Int`, `BigInt`, `Float` or `Decimal`. */
export function numberReader(reading: Reading): (text: string) => number | string {
  const { field, options, conventions, separator } = reading;
  const whole = isWhole(field.storage);
  const finish = field.storage === "integer" || field.storage === "real" ? Number : String;
  const column = conventions.of(field);
  column.mark ??= options.decimal ?? (separator === undefined ? "point" : undefined);
  let firstCurrency: string | undefined;
  let warned = false;

  function read(text: string): string {
    const { currency } = withoutCurrency(text);
    if (currency && (firstCurrency ??= currency) !== currency && !warned) {
      warned = true;
      options.warn?.(
        `${field.name} has amounts in both ${firstCurrency} and ${currency}. Only the numbers are kept.`,
      );
    }
    if (column.mark) {
      const number = plainNumber(text, column.mark);
      // JSON's own numbers have a point, which says nothing of an amount in quotes.
      const other = currency && separator === undefined && !options.decimal && plainNumber(text, "comma");
      if (number && other && number !== other && !text.includes(",")) throw ambiguous(number, other);
      if (number) return number;
      if (!plainNumber(text, column.mark === "point" ? "comma" : "point")) throw notANumber(text, whole);
      throw badInput(
        `Expected a decimal ${column.mark}. Write the column's numbers alike, or check --decimal.`,
      );
    }
    const [point, comma] = [plainNumber(text, "point"), plainNumber(text, "comma")];
    if (!point && !comma) throw notANumber(text, whole);
    if (point !== comma)
      column.mark = point && comma ? settle(reading, text, whole, point, comma) : point ? "point" : "comma";
    return (column.mark === "comma" ? comma : point)!;
  }

  return (text) => {
    if (WHOLE.test(text) || (!whole && column.mark === "point" && POINTED.test(text))) return finish(text);
    return finish(whole ? wholeNumber(read(text)) : read(text));
  };
}

/** For a number such as 1,234, in a column where no other shows its decimal mark. */
function settle(reading: Reading, text: string, whole: boolean, point: string, comma: string): DecimalMark {
  const { field, conventions, separator } = reading;
  if (!conventions.surveyed) throw new Unsettled(field);
  const shared = conventions.sharedMark();
  if (shared) return shared;

  // Semicolons are the sign of a decimal comma. That is trusted only where the column's type agrees with it.
  const hasComma = text.includes(",");
  // Few prices have three digits after the point.
  const isPrice = !hasComma && withoutCurrency(text).currency !== undefined;
  if (separator !== ";" && hasComma === whole && !isPrice) return "point";
  if (separator === ";" && whole && !hasComma) return "comma";
  throw ambiguous(point, comma);
}

function ambiguous(point: string, comma: string): Error {
  return badInput(
    `This is ${point} or ${comma}, and no other number tells which. Use --decimal point or --decimal comma.`,
  );
}

function wholeNumber(number: string): string {
  const [, fraction = "", exponent = "0"] = SHORTENED.exec(number) ?? [];
  if (Number(exponent) > Math.max(fraction.length, 10))
    throw badInput(
      "A spreadsheet has shortened this number and lost digits. Format the column as text, and save again.",
    );
  const digits = number.length < 1000 ? parseDecimal(number).replace(/\.0+$/, "") : "";
  if (!WHOLE.test(digits)) throw badInput("Expected a whole number.");
  return digits;
}

function notANumber(text: string, whole: boolean): Error {
  const advice = text.endsWith("%") ? " Remove the percent sign, and write the number that is meant." : "";
  return badInput(`Expected a ${whole ? "whole " : ""}number.${advice}`);
}
