import type { ImportOptions } from "../features/data/import.ts";
import { UsageError } from "./command.ts";
import type { Flags, FlagValues } from "./flags.ts";

const SEPARATOR_NAMES = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
  ["space", " "],
]);

/** What settles how a file of rows is read, for `import` and `introspect`. */
export const READING_FLAGS = {
  encoding: { kind: "text", value: "NAME", help: "such as windows-1250 (default: detected)" },
  separator: { kind: "text", value: "CHAR", help: "one character, or tab (default: detected)" },
  decimal: { kind: "text", choices: ["point", "comma"], help: "the decimal mark (default: detected)" },
  dateOrder: {
    kind: "text",
    choices: ["dmy", "mdy", "ymd"],
    help: "the order of day, month and year in 03/04/2024 (default: detected)",
  },
  sheet: { kind: "text", value: "NAME", help: "the one sheet to read from a workbook" },
  skipColumn: { kind: "texts", value: "NAME", help: "a column to leave out (repeatable)" },
} as const satisfies Flags;

export function readingOptions(flags: FlagValues<typeof READING_FLAGS>): ImportOptions {
  const { encoding, decimal, dateOrder, sheet, skipColumn } = flags;
  return { encoding, decimal, dateOrder, sheet, skipColumn, separator: separatorOf(flags.separator) };
}

function separatorOf(given: string | undefined): string | undefined {
  const separator = given && (SEPARATOR_NAMES.get(given) ?? given);
  if (separator === undefined || /^[^"\r\n]$/.test(separator)) return separator;
  throw new UsageError(`--separator takes one character, or tab, not "${given}".`);
}
