import { badInput } from "../../../base/engine-error.ts";
import { namesByNumber } from "./column-flags.ts";
import { headerScore, MAX_LINES_ABOVE, numberedHeader, type Header } from "./find-header.ts";
import { likelyHeader } from "./guess-header.ts";
import { faultAt, WORKBOOK, type Grid, type RawRow, type ReadOptions, type Subject } from "./row-file.ts";
import type { Cell } from "./split-record.ts";
import { refuseTotals, rowTest, sheetUnder } from "./table-rows.ts";

const ROWS_IN_BATCH = 2000;

/** The rows of a workbook's sheet, in batches. A line is a row of the sheet. */
export function* gridRows(
  name: string,
  { rows }: Grid,
  subject: Subject,
  options: ReadOptions,
): Generator<RawRow[]> {
  const textsAt = (index: number): Cell[] =>
    rows[index]!.map((cell) => (cell === null ? null : String(cell)));
  const top = rows.slice(0, MAX_LINES_ABOVE).map((_, index) => textsAt(index));
  const header = headerAmong(name, top, subject, options);
  const source = { name, fault: (message: string, line = 1) => faultAt(name, line, message) };
  const sheet = sheetUnder(name, header, subject, options);
  const isRow = rowTest(source, header);

  const lines = rows.flatMap((_, index) =>
    index >= header.line && isRow(textsAt(index), index + 1) ? index + 1 : [],
  );
  const last = lines.at(-1);
  if (last) refuseTotals(source, { sheet, line: last, cells: textsAt(last - 1) });
  for (let start = 0; start < lines.length; start += ROWS_IN_BATCH)
    yield lines.slice(start, start + ROWS_IN_BATCH).map((line) => ({ sheet, line, cells: rows[line - 1]! }));
}

function headerAmong(name: string, top: readonly Cell[][], subject: Subject, options: ReadOptions): Header {
  const scores = top.map((cells) => headerScore(subject, cells, options));
  const best = Math.max(...scores);
  const index = subject.fieldFor ? likelyHeader(top) : scores.indexOf(best);
  const { length: width } = top[0]!;
  if (namesByNumber(options, width) && best < (index === 0 ? 1 : 2)) return numberedHeader(width, WORKBOOK);
  if (best > 0) return { separator: WORKBOOK, cells: top[index]!, line: index + 1, quoted: false };
  const names = subject.fields.map((field) => field.name).join(", ");
  throw badInput(
    `${name} has no header for ${subject.name}. Put a row above the others that names their fields (${names}), or use --column, --type or --sheet.`,
  );
}
