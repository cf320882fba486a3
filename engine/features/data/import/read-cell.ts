import type { Storage } from "../../../../schema/model.ts";
import { isNumeric, isWhole } from "../../../../schema/scalars/storages.ts";
import { badInput } from "../../../base/engine-error.ts";
import { unescapeFormula } from "../formula.ts";
import { Conventions } from "./conventions.ts";
import { plainName } from "./match-names.ts";
import { dateReader, readTime } from "./read-date.ts";
import { numberReader } from "./read-number.ts";
import type { Reading } from "./reading.ts";
import { parseExactJson } from "../../../../schema/scalars/long-number.ts";
import { TypedCell, WORKBOOK } from "./row-file.ts";

type TextReader = (text: string) => unknown;

const BOOLEANS = new Map([
  ..."true t yes y on 1 1.0 -1 x ✓ ✔ wahr ja vrai oui verdadero vero sí si sim".split(" ").map(meaning(true)),
  ..."false f no n off 0 0.0 falsch nein nee faux non falso não".split(" ").map(meaning(false)),
]);

/** How programs write a missing value. In a column of text, these are text: NA is Namibia. */
const MISSING = /^(?:null|nil|none|nan|nat|#?n\/?a|<na>|\\n|[-–—]|)$/i;

const READERS: Record<Storage, (reading: Reading) => TextReader> = {
  text: ({ field }) => (field.choices ? choiceReader(field.choices) : readText),
  blob: () => unescapeFormula,
  json: () => readJson,
  boolean: () => readBoolean,
  integer: numberReader,
  bigint: numberReader,
  real: numberReader,
  decimal: numberReader,
  date: dateReader,
  datetime: dateReader,
  time: () => readTime,
};

/** Reads a column's cells into values as the API spells them. The field's scalar has the last word on each. */
export function cellReader(reading: Reading): (cell: unknown) => unknown {
  const { field, separator } = reading;
  const verbatim =
    field.storage === "json" || field.storage === "blob" || (field.storage === "text" && !field.choices);
  const one = READERS[field.storage](reading);
  const typed = verbatim ? one : orMissing(one, field.choices);

  // JSON has its own nulls, lists and text. Only what it has no type for, or was given in quotes, is read.
  if (separator === undefined && field.storage === "boolean" && !field.list)
    return (cell) => (typeof cell === "string" ? typed(cell) : cell === 0 || cell === 1 ? cell === 1 : cell);
  if (separator === undefined)
    return verbatim || field.list
      ? (cell) => cell
      : (cell) => (typeof cell === "string" ? typed(cell) : cell);

  const read = field.list ? listReader(typed, field.storage) : typed;
  const empty = field.required ? undefined : null;
  if (separator !== WORKBOOK) return (cell) => (typeof cell === "string" ? (read(cell) ?? empty) : empty);

  const readTyped = typedReader(reading);
  // A workbook keeps text as text, so nothing in it was escaped.
  const readOwn = verbatim && field.storage !== "json" && !field.list ? String : read;
  return (cell) =>
    cell instanceof TypedCell ? readTyped(cell) : typeof cell === "string" ? (readOwn(cell) ?? empty) : empty;
}

/** A spreadsheet's number has 15 digits, and what its file holds beyond them is the noise of a float. */
function typedReader({ field }: Reading): (cell: TypedCell) => unknown {
  const read = cellReader({
    field,
    options: { decimal: "point" },
    conventions: new Conventions(),
    separator: "\t",
  });
  return (cell) => {
    const text = String(cell);
    const isNoisy = cell.kind === "number" && field.storage !== "real" && !/^-?\d+$/.test(text);
    return read(isNoisy ? String(Number(Number(text).toPrecision(15))) : text);
  };
}

function meaning(value: boolean): (word: string) => [string, boolean] {
  return (word) => [word, value];
}

/** Whether a cell is null in any column but one of text. */
export function isMissing(cell: string): boolean {
  const text = cell.trim();
  return text.length < 5 && MISSING.test(text);
}

function orMissing(read: TextReader, choices: readonly string[] = []): TextReader {
  return (cell) => {
    const text = cell.trim();
    return isMissing(text) && !choices.some((choice) => plainName(choice) === plainName(text))
      ? null
      : read(text);
  };
}

/** `="01067"` is how exporters keep a spreadsheet from dropping the zero. */
function readText(text: string): string {
  return text[0] === "=" && /^="[^"]*"$/.test(text) ? text.slice(2, -1) : unescapeFormula(text);
}

function readBoolean(text: string): boolean {
  const value = BOOLEANS.get(text) ?? BOOLEANS.get(text.toLowerCase());
  if (value === undefined) throw badInput("Expected true or false, yes or no, 1 or 0.");
  return value;
}

function choiceReader(choices: readonly string[]): TextReader {
  return (text) => {
    if (choices.includes(text)) return text;
    const alike = choices.filter((choice) => plainName(choice) === plainName(text));
    return alike.length === 1 ? alike[0] : text;
  };
}

/** Text that does not set out to be JSON is a JSON string. */
function readJson(text: string): unknown {
  try {
    return text === "" ? null : parseExactJson(text);
  } catch (error) {
    if (/^\s*[[{]/.test(text)) throw badInput(`Expected JSON. ${(error as Error).message}.`);
    return unescapeFormula(text);
  }
}

/** A JSON array, or items with one of `|`, `;` and `,` between them. */
function listReader(readItem: TextReader, storage: Storage): TextReader {
  const separators = isNumeric(storage) && !isWhole(storage) ? ["|", ";"] : ["|", ";", ","];
  return (text) => {
    if (text === "" || /^\s*[[{]/.test(text)) return readJson(text);
    const separator = separators.find((each) => text.includes(each));
    const items = separator ? text.split(separator) : [text];
    return items.flatMap((item) => (item.trim() === "" ? [] : [readItem(item.trim())]));
  };
}
