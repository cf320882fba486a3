import { located } from "../load/place.ts";
import { findHeader, type Header } from "./find-header.ts";
import { sheetOf } from "./match-names.ts";
import { shown, type RawRow, type ReadOptions, type Sheet, type Subject } from "./row-file.ts";
import { splitRecord, type Cell } from "./split-record.ts";
import type { TextWindow } from "./text-window.ts";

const TOTAL = /^(grand |sub)?(totals?|sum|summe|gesamt|totale|totaal):?$/i;

/** The rows of CSV, TSV and their like, in batches. */
export async function* tableRows(
  window: TextWindow,
  subject: Subject,
  options: ReadOptions,
): AsyncGenerator<RawRow[]> {
  const header = findHeader(window, subject, options);
  const isRow = rowTest(window, header);
  const separator = header.separator.charCodeAt(0);
  const sheet = sheetUnder(window.name, header, subject, options);

  // Each batch keeps its last row back, since the last of the file may be a line of totals.
  for (let rows: RawRow[] = []; ; await window.extend()) {
    for (let { line } = window, cells; (cells = splitRecord(window, separator)); line = window.line) {
      if (header.quoted) cells = cells.map((cell) => cell || null);
      if (isRow(cells, line)) rows.push({ sheet, line, cells });
    }
    if (window.ended) {
      refuseTotals(window, rows.at(-1));
      return yield rows;
    }
    const last = rows.splice(-1);
    yield rows;
    rows = last;
  }
}

export function sheetUnder(name: string, header: Header, subject: Subject, options: ReadOptions): Sheet {
  try {
    return sheetOf(subject, header.cells.map(headerName), options, header);
  } catch (error) {
    throw located(error, { origin: (line) => `${name}, line ${line}`, position: header.line || 1 });
  }
}

/** pandas calls its column of row numbers "Unnamed: 0". */
function headerName(cell: Cell): Cell {
  return !cell?.trim() || /^Unnamed: \d+$/.test(cell) ? null : cell;
}

/** Passes over empty rows, comments and repeats of the header, and refuses a row that does not fit it. */
export function rowTest(
  window: Pick<TextWindow, "fault">,
  header: Header,
): (cells: readonly Cell[], line: number) => boolean {
  const names = header.cells.map(headerName);
  const width = names.findLastIndex((name) => name !== null) + 1;
  const unnamed = names.slice(0, width).flatMap((name, index) => (name === null ? [index] : []));
  const stray = (cell: unknown, index: number, line: number) =>
    window.fault(
      `${shown(cell)} is in column ${index + 1}, which has no header. Name the column${header.separator && `, or quote text that holds ${shown(header.separator)}`}.`,
      line,
    );

  return (cells, line) => {
    if (
      cells[0] === header.cells[0] &&
      width > 1 &&
      header.line > 0 &&
      header.cells.every((cell, at) => cell === cells[at])
    )
      return false;
    if (!cells[0] && !cells.some(Boolean)) return false;
    for (let index = width; index < cells.length; index++)
      if (cells[index]) throw stray(cells[index], index, line);
    for (const index of unnamed) {
      const isRowNumber = index === 0 && /^\d+$/.test(cells[0] ?? "");
      if (cells[index] && !isRowNumber) throw stray(cells[index], index, line);
    }
    if (cells.length >= width) return true;
    if (cells.length === 1 && /^(#|```)/.test(cells[0]!)) return false;
    // Editors strip the tabs at the end of a line.
    if (header.separator === "\t" && cells.length > 1) return true;
    throw window.fault(
      `The row that starts with ${shown(cells.find(Boolean))} has ${cells.length} of the header's ${width} cells. Add the missing separators, or remove the line.`,
      line,
    );
  };
}

export function refuseTotals(window: Pick<TextWindow, "fault">, row: RawRow | undefined): void {
  const [label, ...sums] = (row?.cells.filter(Boolean) ?? []) as string[];
  if (!row || !TOTAL.test(label!) || sums.length === 0 || sums.some((sum) => /\p{L}{2}/u.test(sum))) return;
  throw window.fault(
    `${shown(label)} looks like a line of totals. Remove it, or move it up if it is a row.`,
    row.line,
  );
}
