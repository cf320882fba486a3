import { faultAt } from "./row-file.ts";
import { lineBreaksIn } from "./text-window.ts";

const [TAB, LF, CR, SPACE, QUOTE] = [9, 10, 13, 32, 34] as const;

export interface Cursor {
  readonly name: string;
  readonly text: string;
  readonly ended: boolean;
  at: number;
  line: number;
}

/** A cell's text, or null if it is empty and not quoted. */
export type Cell = string | null;

/**
 * Reads one record of separated values and moves the cursor past it. Gives undefined, and moves nothing, if the
 * text ends first. Any line end is accepted, and spaces outside quotes are dropped.
 */
export function splitRecord(cursor: Cursor, separator: number): Cell[] | undefined {
  const { text, ended } = cursor;
  const { length } = text;
  if (cursor.at >= length) return undefined;
  const cells: Cell[] = [];
  let at = cursor.at;
  let breaks = 0;

  for (; ; at++) {
    while (at < length && text.charCodeAt(at) === SPACE && separator !== SPACE) at++;
    const start = at;
    if (at < length && text.charCodeAt(at) === QUOTE) {
      const close = closingQuote(text, at);
      if (close < 0 && !ended) return undefined;
      if (close < 0)
        throw faultAt(cursor.name, cursor.line + breaks, "A quote opens here and is never closed.");
      for (at = close + 1; text.charCodeAt(at) === SPACE && separator !== SPACE;) at++;
      const inner = text.slice(start + 1, close);

      if (at >= length || endsCell(text.charCodeAt(at), separator)) {
        cells.push(inner.includes('"') ? inner.replaceAll('""', '"') : inner);
        if (inner.includes("\n") || inner.includes("\r")) breaks += lineBreaksIn(inner);
        if (text.charCodeAt(at) === separator) continue;
        break;
      }
      // Many writers of TSV never quote, so there a quote may just be the text's first character.
      if (separator !== TAB || /[\t\r\n]/.test(inner)) {
        const advice = 'Text follows a closing quote. Inside quotes, write a quote as "".';
        throw faultAt(cursor.name, cursor.line + breaks, advice);
      }
    }
    while (at < length && !endsCell(text.charCodeAt(at), separator)) at++;
    cells.push(text.slice(start, at).trim() || null);
    if (at >= length || text.charCodeAt(at) !== separator) break;
  }

  // A CR at the very end may be the first half of a CRLF.
  if (!ended && at >= length - 1) return undefined;
  const crlf = text.charCodeAt(at) === CR && text.charCodeAt(at + 1) === LF;
  cursor.at = at + (crlf ? 2 : 1);
  cursor.line += breaks + 1;
  // Whatever changed the file's line ends changed those inside its cells too.
  if (breaks > 0 && text.charCodeAt(at) === CR)
    return cells.map((cell) => cell && cell.replace(/\r\n?/g, "\n"));
  return cells;
}

function endsCell(code: number, separator: number): boolean {
  return code === separator || code === LF || code === CR;
}

function closingQuote(text: string, open: number): number {
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at;
}
