import type { Storage } from "../../../../schema/model.ts";
import { badInput, type EngineError } from "../../../base/engine-error.ts";

export interface RowFile {
  /** For messages, and for the type that its rows belong to. */
  readonly name: string;
  /** Its bytes from the start. A file is read again where a later row must settle how an earlier one is meant. */
  open(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** Set on a workbook's sheet, which has cells in place of bytes. */
  readonly grid?: Grid | undefined;
}

export interface Grid {
  /** The name of the workbook's file. */
  readonly book: string;
  readonly sheet: string;
  /** Whether no other sheet of the workbook is read. */
  readonly isAlone: boolean;
  readonly rows: readonly (readonly GridCell[])[];
}

export type GridCell = string | TypedCell | null;

/** A workbook's cell that is not text. Its spelling is the API's, whatever the file's conventions are. */
export class TypedCell {
  readonly kind: "number" | "boolean" | "date" | "datetime" | "time";
  readonly #text: string;

  constructor(kind: TypedCell["kind"], text: string) {
    this.kind = kind;
    this.#text = text;
  }

  toString(): string {
    return this.#text;
  }

  toJSON(): string {
    return this.#text;
  }
}

/** Stands for the separator in a workbook's sheet, which is a table but has none. */
export const WORKBOOK = "";
export const MAX_SHEET_NAME = 31;
/** Names under which other programs put a list of rows. */
export const WRAPPERS = /^(data|rows|items|records|results|values?)$/i;

export type DateOrder = "dmy" | "mdy" | "ymd";
export type DecimalMark = "point" | "comma";

/** What settles a file that does not speak for itself. These are the flags of `import`. */
export interface ReadOptions {
  readonly encoding?: string | undefined;
  readonly separator?: string | undefined;
  readonly decimal?: DecimalMark | undefined;
  readonly dateOrder?: DateOrder | undefined;
  /** The earliest year that two digits can mean. */
  readonly firstYear?: number | undefined;
  readonly skipColumn?: readonly string[] | undefined;
  /** Headers, or numbers of columns, and the fields that they are for. */
  readonly column?: readonly (readonly [header: string, field: string])[] | undefined;
  /** Takes the place of all matching by name. It is given each column's header, and leaves out those of no field. */
  readonly fieldOf?: ((header: string, index: number, isTable: boolean) => CellField | undefined) | undefined;
  /** Told of what was assumed or left out. */
  readonly warn?: ((message: string) => void) | undefined;
}

/** What reading needs to know of a type. */
export interface Subject {
  readonly name: string;
  readonly fields: readonly CellField[];
  /** Set where the fields are yet to be found, and every header is one. */
  readonly fieldFor?: (header: string) => CellField;
}

export interface CellField {
  readonly name: string;
  /** Other names that its column may have. */
  readonly aliases?: readonly string[] | undefined;
  /** Of its value, or of each item of a list. */
  readonly storage: Storage;
  readonly list?: boolean | undefined;
  /** An enum's values. */
  readonly choices?: readonly string[] | undefined;
  /** An empty cell then leaves the field out, for its default, rather than making it null. */
  readonly required?: boolean | undefined;
  /** Files usually have no column for it, so its absence is no sign of a misspelt header. */
  readonly implied?: boolean | undefined;
}

/** The columns of a table, or the names in some rows of JSON. */
export interface Sheet {
  readonly subject: Subject;
  /** The table's separator. JSON has none. */
  readonly separator: string | undefined;
  /** The columns that are read: where each is in a row, what the file calls it, and its field. */
  readonly columns: readonly SheetColumn[];
  /** The names of their fields. */
  readonly names: readonly string[];
}

export interface SheetColumn {
  readonly index: number;
  readonly header: string;
  readonly field: CellField;
  /** What `--column` called it, if that gave it its field. */
  readonly given?: string | undefined;
}

/** A row as the file spells it. An empty cell of a table is null. */
export interface RawRow {
  readonly sheet: Sheet;
  readonly line: number;
  readonly cells: readonly unknown[];
}

export function faultAt(name: string, line: number, message: string): EngineError {
  return badInput(`${name}, line ${line}: ${message}`);
}

/** Text from a file, fit for a message: quoted, short, and with no control characters. */
export function shown(text: unknown): string {
  const json = JSON.stringify(text);
  return json.length > 60 ? `${json.slice(0, 56).toWellFormed()}...${json.at(-1)}` : json;
}
