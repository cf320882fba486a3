import type { Storage } from "../../../../schema/model.ts";
import { escapeFormula } from "../formula.ts";

/** `plain` is for numbers, dates and booleans, which may start with a minus and are no formula. */
export type CellKind = "text" | "json" | "plain";

export function kindOf(storage: Storage): CellKind {
  return storage === "text" || storage === "blob" ? "text" : storage === "json" ? "json" : "plain";
}

/** A spreadsheet may split at a semicolon or a tab. `import` trims what is not quoted, and reads it as null if empty. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$|^$/;

/** One line of CSV, which `import` reads back as the same values. */
export function csvLine(values: readonly unknown[], kinds: readonly CellKind[]): string {
  return `${values.map((value, index) => cell(value, kinds[index] ?? "text")).join(",")}\n`;
}

function cell(value: unknown, kind: CellKind): string {
  if (value === null || value === undefined) return "";
  const text =
    kind === "json" ? JSON.stringify(value) : kind === "text" ? escapeFormula(String(value)) : String(value);
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
