import { badInput } from "../../../base/engine-error.ts";
import { memoize } from "../../../base/memoize.ts";
import { located } from "../load/place.ts";
import { Conventions, Unsettled } from "./conventions.ts";
import { gridRows } from "./grid-rows.ts";
import { jsonRows, type Subjects } from "./json-rows.ts";
import { cellReader } from "./read-cell.ts";
import { shown, type RawRow, type ReadOptions, type RowFile, type Sheet } from "./row-file.ts";
import { tableRows } from "./table-rows.ts";
import { TextWindow } from "./text-window.ts";

/** Enough for a title and a header. */
const HEAD_LENGTH = 60_000;

export interface Row extends RawRow {
  /** One for each of the sheet's `names`, as the API spells them. Undefined leaves the field out. */
  readonly values: readonly unknown[];
}

/** The rows of a file of CSV, TSV, JSON or JSON Lines, in batches. It needs no model, and runs in a browser. */
export async function* readRows(
  file: RowFile,
  subjects: Subjects,
  options: ReadOptions,
): AsyncGenerator<Row[]> {
  const conventions = new Conventions();
  const readersOf = memoize(({ columns, separator }: Sheet) =>
    columns.map(({ field }) => cellReader({ field, options, conventions, separator })),
  );

  function read(raw: RawRow): Row {
    const { sheet, line, cells } = raw;
    const readers = readersOf(sheet);
    const values: unknown[] = [];
    try {
      for (const { index } of sheet.columns) values.push(readers[values.length]!(cells[index]));
    } catch (error) {
      const origin = (): string => placeOf(file, raw, sheet.names[values.length]);
      throw located(error, { origin, position: line });
    }
    return { sheet, line, cells, values };
  }

  for await (const batch of rawRows(file, subjects, options)) {
    const rows: Row[] = [];
    while (rows.length < batch.length) {
      try {
        rows.push(read(batch[rows.length]!));
      } catch (error) {
        if (!(error instanceof Unsettled)) throw error;
        await conventions.survey(rawRows(file, subjects, { ...options, warn: undefined }), error.field);
      }
    }
    yield rows;
  }
}

/** Such as `cities.csv, line 5, column "Area" has "large"`. */
export function placeOf({ name }: RowFile, { sheet, line, cells }: RawRow, field?: string): string {
  const column = sheet.columns.find((each) => each.field.name === field);
  if (!column) return `${name}, line ${line}`;
  const where = sheet.separator === undefined ? "field" : "column";
  const cell = cells[column.index] ?? null;
  return `${name}, line ${line}, ${where} ${shown(column.header)} ${cell === null ? "is empty" : `has ${shown(cell)}`}`;
}

/** The same rows, with their cells as the file spells them. */
export async function* rawRows(
  file: RowFile,
  subjects: Subjects,
  options: ReadOptions,
): AsyncGenerator<RawRow[]> {
  if (file.grid) return yield* gridRows(file.name, file.grid, subjects.own(), options);
  const window = new TextWindow(file, options);
  try {
    await window.extend(HEAD_LENGTH);
    if (window.ended && window.text.trim() === "") throw badInput(`${file.name} is empty.`);
    yield* isJson(window) ? jsonRows(window, subjects, options) : tableRows(window, subjects.own(), options);
  } finally {
    await window.close();
  }
}

function isJson({ name, text }: TextWindow): boolean {
  return /\.(json[lc5]?|ndjson)(\.gz)?$/i.test(name) || /^\s*(\{\s*["}]|\[\s*[{\]])/.test(text);
}
