import { entryOf } from "../../../api/keys.ts";
import { located } from "../load/place.ts";
import { advance, gapEnd, stringEnd, valueEnd } from "./json-scanner.ts";
import { sheetOf } from "./match-names.ts";
import { parseExactly, parseMarked, parseRow } from "./parse-row.ts";
import { shown, type RawRow, type ReadOptions, type Sheet, type Subject } from "./row-file.ts";
import type { TextWindow } from "./text-window.ts";

const MAX_SHEETS = 1000;
const MAX_NUMBER_LENGTH = 400;

/** The types that a file's rows can have. */
export interface Subjects {
  /** For rows that do not name their type. Throws if that is not known. */
  own(): Subject;
  /** For the rows under a name in a data file, or with that `__typename`. Throws if there is no such type. */
  named(name: string): Subject;
  /** Whether an object that starts with a list under this name is a data file rather than a row. */
  holdsRows(name: string, ofObjects: boolean): boolean;
  /** Whether a list under this name holds the file's own rows, as in `{ "total": 2, "data": [ ] }`. */
  wraps?(name: string): boolean;
}

/** The rows of a data file, of an array, or of JSON Lines, in batches. */
export async function* jsonRows(
  window: TextWindow,
  subjects: Subjects,
  options: ReadOptions,
): AsyncGenerator<RawRow[]> {
  const parser = new JsonRows(window, subjects, options);
  for (; ; await window.extend()) {
    const rows: RawRow[] = [];
    while (parser.step(rows));
    yield rows;
    if (window.ended) return parser.end();
  }
}

class JsonRows {
  readonly #window: TextWindow;
  readonly #subjects: Subjects;
  readonly #options: ReadOptions;
  readonly #sheets = new Map<string, Sheet>();
  #inDataFile = false;
  #inList = false;
  #isFirst = true;
  /** The name of the list of rows in a wrapper, whose other members are passed over. */
  #wrapped: string | undefined;
  /** Set within a data file's list. */
  #subject: Subject | undefined;

  constructor(window: TextWindow, subjects: Subjects, options: ReadOptions) {
    this.#window = window;
    this.#subjects = subjects;
    this.#options = options;
  }

  /** Reads a row or a piece of punctuation. False if the text ends first. */
  step(rows: RawRow[]): boolean {
    const window = this.#window;
    const start = gapEnd(window, window.at);
    if (start < 0 || start === window.text.length) return false;
    advance(window, start);
    const next = window.text[start];

    if (next === ",") window.at++;
    else if (this.#inList && next === "]") this.#enter(this.#inDataFile, false);
    else if (this.#inDataFile && !this.#inList)
      return next === "}" ? this.#enter(false, false) : this.#openType();
    else if (!this.#inList && next === "[") this.#enter(false, true);
    else if (next !== "{") throw this.#unexpected("a row, which is an object in { }");
    else if (this.#inList) return this.#readRow(rows);
    else {
      const member = this.#memberAt(start + 1);
      if (!member) return false;
      this.#wrapped = this.#isFirst || this.#wrapped ? this.#wrappedList(start + 1) : undefined;
      this.#isFirst = false;
      if (this.#wrapped) return this.#enter(true, false);
      const isDataFile = member.name === undefined ? window.text[member.valueAt] === "}" : member.holdsRows;
      return isDataFile ? this.#enter(true, false) : this.#readRow(rows);
    }
    return true;
  }

  end(): void {
    const window = this.#window;
    if (this.#inDataFile || this.#inList || gapEnd(window, window.at) < window.text.length)
      throw window.fault(
        "What starts here is not closed. The file is cut short, or lacks a quote or a bracket.",
      );
  }

  #enter(dataFile: boolean, list: boolean): true {
    this.#inDataFile = dataFile;
    this.#inList = list;
    this.#subject = undefined;
    this.#window.at++;
    return true;
  }

  /** The name at a position, if there is one, and where its value starts. Undefined if the text ends first. */
  #memberAt(
    from: number,
  ): { name?: string; valueAt: number; ofObjects?: boolean; holdsRows?: boolean } | undefined {
    const window = this.#window;
    const { text } = window;
    const open = gapEnd(window, from);
    if (open < 0) return undefined;
    if (text[open] !== '"') return { valueAt: open };
    const close = stringEnd(text, open);
    const colon = close < 0 ? -1 : gapEnd(window, close);
    const valueAt = colon < 0 ? -1 : gapEnd(window, colon + 1);
    if (valueAt < 0) return undefined;
    const name = text.slice(open + 1, close - 1);
    const isList = text[colon] === ":" && text[valueAt] === "[";
    const ofObjects = isList && /^[{\]]/.test(text[gapEnd(window, valueAt + 1)] ?? "{");
    return {
      name,
      valueAt,
      ofObjects,
      holdsRows: isList && (this.#inDataFile || this.#subjects.holdsRows(name, ofObjects)),
    };
  }

  /** Looks through an object's members, as far as the text that is at hand goes. */
  #wrappedList(from: number): string | undefined {
    for (let member = this.#memberAt(from); member?.name !== undefined;) {
      if (member.ofObjects && this.#subjects.wraps?.(member.name)) return member.name;
      const end = this.#endOfValue(member.valueAt);
      const comma = end < 0 ? -1 : gapEnd(this.#window, end);
      member = this.#window.text[comma] === "," ? this.#memberAt(comma + 1) : undefined;
    }
    return undefined;
  }

  /** Negative if the text ends first. */
  #endOfValue(at: number): number {
    const { text } = this.#window;
    if (text[at] === '"') return stringEnd(text, at);
    if (text[at] === "{" || text[at] === "[") return valueEnd(text, at);
    const length = text.slice(at, at + MAX_NUMBER_LENGTH).search(/[\s,}/]/);
    return length > 0 ? at + length : -1;
  }

  #openWrapped({
    name,
    valueAt,
    ofObjects,
  }: {
    name?: string;
    valueAt: number;
    ofObjects?: boolean;
  }): boolean {
    if (name === undefined) throw this.#unexpected("a name in quotes");
    const isRows = name === this.#wrapped && ofObjects;
    const end = isRows ? valueAt : this.#endOfValue(valueAt);
    if (end < 0) return false;
    advance(this.#window, end);
    if (isRows) return this.#enter(true, true);
    this.#options.warn?.(
      `${this.#window.name} has its rows in ${shown(this.#wrapped)}. ${shown(name)} was left out.`,
    );
    return true;
  }

  #openType(): boolean {
    const member = this.#memberAt(this.#window.at);
    if (!member) return false;
    if (this.#wrapped) return this.#openWrapped(member);
    if (!member.holdsRows) throw this.#unexpected('a type and its list of rows, as in "User": [ ]');
    const subject = this.#located(this.#window.line, () => this.#subjects.named(member.name!));
    advance(this.#window, member.valueAt);
    this.#enter(true, true);
    this.#subject = subject;
    return true;
  }

  #readRow(rows: RawRow[]): boolean {
    const window = this.#window;
    const { line } = window;
    const end = valueEnd(window.text, window.at);
    // A row that lacks a quote has no end, and the parser can say where it goes wrong.
    if (end < 0 && window.ended) parseRow(window.text.slice(window.at), window.name, line);
    if (end < 0) return false;

    const text = advance(window, end);
    const row = parseRow(text, window.name, line);
    const sheet = this.#located(line, () => this.#sheetFor(Object.keys(row), entryOf(row, "__typename")));
    const cells = Object.values(row);
    const exact = parseExactly(text);
    for (const { index, header, field } of exact ? sheet.columns : [])
      if (field.storage !== "real")
        cells[index] = (field.storage === "json" ? parseMarked(text) : exact!)[header];
    rows.push({ sheet, line, cells });
    return true;
  }

  #sheetFor(names: readonly string[], typename: unknown): Sheet {
    const named =
      this.#subject ?? (typeof typename === "string" ? this.#subjects.named(typename) : undefined);
    const subject = named ?? this.#subjects.own();
    const id = subject.name + JSON.stringify(names);
    let sheet = this.#sheets.get(id);
    if (!sheet) {
      if (this.#sheets.size === MAX_SHEETS) this.#sheets.clear();
      const headers = names.map((name) => (name === "__typename" ? null : name));
      this.#sheets.set(
        id,
        (sheet = sheetOf(subject, headers, this.#options, { strict: named !== undefined })),
      );
    }
    return sheet;
  }

  #located<T>(line: number, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw located(error, { origin: () => `${this.#window.name}, line ${line}`, position: line });
    }
  }

  #unexpected(expected: string): Error {
    const { text, at } = this.#window;
    return this.#window.fault(
      `Expected ${expected}, but found ${shown(/.*/.exec(text.slice(at, at + 80))![0])}.`,
    );
  }
}
