import { badInput, EngineError } from "../../../base/engine-error.ts";
import { fieldNamed } from "./match-names.ts";
import { faultAt, shown, type Subject } from "./row-file.ts";
import { splitRecord, type Cell, type Cursor } from "./split-record.ts";

const SEPARATORS = [",", ";", "\t", "|"];
const MAX_LINES_ABOVE = 100;

export interface Header {
  readonly separator: string;
  readonly cells: readonly Cell[];
  readonly line: number;
  /** Whether its names are in quotes, which tells of a writer that quotes every cell. */
  readonly quoted: boolean;
}

/**
 * Finds the line and the separator that name the most fields, and moves the cursor past that line.
 * Whatever is above it is taken for a title.
 */
export function findHeader(cursor: Cursor, subject: Subject, given: string | undefined): Header {
  const declared = /^"?sep=(.)"?[,;\t]*[\r\n]/i.exec(cursor.text)?.[1];
  const separators = (given ?? declared) ? [(given ?? declared)!] : SEPARATORS;
  let best: { header: Header; after: Cursor; score: number } | undefined;

  const starts = lineStarts(cursor.text);
  for (const [index, at] of starts.entries()) {
    for (const separator of separators) {
      const after = { name: cursor.name, text: cursor.text, ended: cursor.ended, at, line: index + 1 };
      const cells = recordAt(after, separator);
      const score = new Set(cells.flatMap((cell) => (cell && fieldNamed(subject, cell)) || [])).size;
      if (score <= (best?.score ?? 0)) continue;
      const quoted = /^[ ,;\t|]*"/.test(cursor.text.slice(at, after.at));
      best = { header: { separator, cells, line: index + 1, quoted }, after, score };
    }
  }
  if (!best) throw noHeader(cursor, subject);
  const { header } = best;
  if (header.line > 1)
    refuseRowAbove({ ...best.after, at: starts[header.line - 2]!, line: header.line - 1 }, header);
  cursor.at = best.after.at;
  cursor.line = best.after.line;
  return header;
}

/** Sorting a table can move its header in among the rows, and those above it must not pass for a title. */
function refuseRowAbove(cursor: Cursor, header: Header): void {
  const { name, line } = cursor;
  const cells = recordAt(cursor, header.separator).filter((cell) => cell !== null);
  const full = cells.length > 1 && cells.length === header.cells.filter(Boolean).length;
  if (full && cells.some((cell) => /^-?[\d.,]+$/.test(cell)))
    throw faultAt(
      name,
      line,
      "This looks like a row, but it is above the header. Move the header up, or remove the line.",
    );
}

function lineStarts(text: string): number[] {
  const starts = [0];
  for (const { index, 0: end } of text.matchAll(/\r\n?|\n/g))
    if (starts.push(index + end.length) > MAX_LINES_ABOVE) break;
  return starts;
}

/** A title need not be well-formed, and nor is a line that is split by the wrong separator. */
function recordAt(cursor: Cursor, separator: string): Cell[] {
  try {
    return splitRecord(cursor, separator.charCodeAt(0)) ?? [];
  } catch (error) {
    if (error instanceof EngineError) return [];
    throw error;
  }
}

function noHeader({ name, text }: Cursor, subject: Subject): EngineError {
  const names = subject.fields.map((field) => field.name).join(", ");
  return badInput(
    `${name} has no header for ${subject.name}: it starts with ${shown(/\S.*/.exec(text)?.[0] ?? "")}. ` +
      `Put a line above the rows that names their fields (${names}), or check --type and --separator.`,
  );
}
