import type { Entries } from "../../../base/is-object.ts";
import { faultAt } from "./row-file.ts";
import { lineBreaksIn } from "./text-window.ts";
import { parseExactJson } from "../../../../schema/scalars/long-number.ts";

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
const COMMENT = new RegExp(String.raw`${STRING}|//.*|/\*[^]*?\*/`, "g");
const LAXITY = new RegExp(String.raw`${STRING}|,(?=\s*[\]}])|\bNaN\b`, "g");
const LONG_NUMBER = new RegExp(String.raw`${STRING}|-?\d[\d.]{15,}(?:e[+-]?\d+)?`, "gi");

/** Parses one object. It may have comments and trailing commas, as people write it, and NaN, as Python does. */
export function parseRow(text: string, name: string, line: number): Entries {
  try {
    return JSON.parse(text) as Entries;
  } catch {
    const strict = strictJson(text);
    try {
      return JSON.parse(strict) as Entries;
    } catch (error) {
      const [, cause, position = 0] = /^(.*?)(?: in JSON at position (\d+).*)?$/s.exec(
        (error as Error).message,
      )!;
      const at = line + lineBreaksIn(strict.slice(0, Number(position)));
      throw faultAt(name, at, `This is not valid JSON. ${cause!.replace(/\s+/g, " ")}.`);
    }
  }
}

/** The same row with each number that a double may not hold as a string, or undefined if it has none. */
export function parseExactly(text: string): Entries | undefined {
  if (!/[:[,]\s*-?\d[\d.]{15}/.test(text)) return undefined;
  return JSON.parse(
    strictJson(text).replace(LONG_NUMBER, (found) => (found[0] === '"' ? found : `"${found}"`)),
  ) as Entries;
}

/** The same row with its long numbers marked, for the scalars within JSON and embedded objects to judge. */
export function parseMarked(text: string): Entries {
  return parseExactJson(strictJson(text)) as Entries;
}

function strictJson(text: string): string {
  return text
    .replace(COMMENT, (found) => (found[0] === '"' ? found : found.replace(/[^\r\n]/g, "")))
    .replace(LAXITY, (found) => (found[0] === '"' ? found : found === "," ? "" : "null"));
}
