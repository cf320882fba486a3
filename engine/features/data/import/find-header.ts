import { badInput, EngineError } from "../../../base/engine-error.ts";
import { columnNumbered, headersNamed, namesByNumber } from "./column-flags.ts";
import { likelyHeader, usualWidth } from "./guess-header.ts";
import { fieldNamed } from "./match-names.ts";
import { faultAt, shown, type ReadOptions, type Subject } from "./row-file.ts";
import { splitRecord, type Cell, type Cursor } from "./split-record.ts";

const SEPARATORS = [",", ";", "\t", "|"];
export const MAX_LINES_ABOVE = 100;

export interface Header {
  readonly separator: string;
  readonly cells: readonly Cell[];
  /** 0 where the file has no header, and its columns go by their numbers. */
  readonly line: number;
  /** Whether its names are in quotes, which tells of a writer that quotes every cell. */
  readonly quoted: boolean;
}

/**
 * Finds the line and the separator that name the most fields, and moves the cursor past that line.
 * Whatever is above it is taken for a title.
 */
export function findHeader(cursor: Cursor, subject: Subject, options: ReadOptions): Header {
  const given = options.separator;
  const declared = /^"?sep=(.)"?[,;\t]*[\r\n]/i.exec(cursor.text)?.[1];
  const separators = (given ?? declared) ? [(given ?? declared)!] : SEPARATORS;
  let best: { header: Header; after: Cursor; score: number } | undefined;

  const starts = lineStarts(cursor.text);
  const needsLayout = subject.fieldFor !== undefined || options.column !== undefined;
  const layout = needsLayout ? layoutOf(cursor, starts, separators) : undefined;
  for (const [index, at] of starts.entries()) {
    for (const separator of separators) {
      if (subject.fieldFor && (index !== layout!.header || separator !== layout!.separator)) continue;
      const after = { name: cursor.name, text: cursor.text, ended: cursor.ended, at, line: index + 1 };
      const cells = recordAt(after, separator);
      const score = headerScore(subject, cells, options);
      if (score <= (best?.score ?? 0)) continue;
      const quoted = /^[ ,;\t|]*"/.test(cursor.text.slice(at, after.at));
      best = { header: { separator, cells, line: index + 1, quoted }, after, score };
    }
  }
  // One cell of a row may happen to spell a field's name.
  const isHeaded = best !== undefined && (best.score > 1 || best.header.line === 1);
  if (layout && !isHeaded && namesByNumber(options, layout.width))
    return numberedHeader(layout.width, layout.separator);
  if (!best) throw noHeader(cursor, subject);
  const { header } = best;
  if (header.line > 1)
    refuseRowAbove({ ...best.after, at: starts[header.line - 2]!, line: header.line - 1 }, header);
  cursor.at = best.after.at;
  cursor.line = best.after.line;
  return header;
}

/** How many fields some cells name, by themselves or through `--column`. */
export function headerScore(subject: Subject, cells: readonly Cell[], { column = [] }: ReadOptions): number {
  const mapped = column.flatMap(([header, name]) =>
    columnNumbered(header, cells.length).length === 0 && headersNamed(header, cells).length > 0 ? name : [],
  );
  return new Set([...cells, ...mapped].flatMap((cell) => (cell && fieldNamed(subject, cell)) || [])).size;
}

export function numberedHeader(width: number, separator: string): Header {
  return {
    separator,
    cells: Array.from({ length: width }, (_, at) => String(at + 1)),
    line: 0,
    quoted: false,
  };
}

/** The separator that splits the most lines alike, and where a header would then be. */
function layoutOf(
  cursor: Cursor,
  starts: readonly number[],
  separators: readonly string[],
): { separator: string; width: number; header: number } {
  const layouts = separators.map((separator) => {
    const records = starts.map((at) =>
      recordAt({ name: cursor.name, text: cursor.text, ended: cursor.ended, at, line: 1 }, separator),
    );
    if (/^"?sep=/i.test(cursor.text)) records[0] = [];
    const { width, count } = usualWidth(records);
    return { separator, width, header: likelyHeader(records), fit: width > 1 ? count : 0 };
  });
  // A comma may be a decimal mark, so it loses a tie.
  return layouts.reduce((best, next) => (next.fit > 0 && next.fit >= best.fit ? next : best));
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
      `Put a line above the rows that names their fields (${names}), or check --type and --separator. ` +
      `For a file without one, name its columns by number, as in --column 1=${subject.fields[0]?.name}.`,
  );
}
