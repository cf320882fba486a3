import { lineBreaksIn, type TextWindow } from "./text-window.ts";

const [QUOTE, SLASH, BACKSLASH] = [34, 47, 92] as const;
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125] as const;

/** White space, comments, code fences, and the marks that start a file or a record of a JSON sequence. */
// eslint-disable-next-line no-control-regex
const GAP = /(?:[\s\x1e]+|(?:\/\/|#|```).*|\/\*[^]*?\*\/)*/y;
const COMMENT = /\/\/.*|\/\*[^]*?\*\//y;

// These find where a value ends without parsing it, so that each row can go to JSON.parse alone.
// Each gives -1 if the text ends first.

/** The position of the next thing that counts. */
export function gapEnd({ text, ended }: TextWindow, from: number): number {
  GAP.lastIndex = from;
  GAP.test(text);
  const end = GAP.lastIndex;
  return !ended && (end + 3 > text.length || text.startsWith("/*", end)) ? -1 : end;
}

export function stringEnd(text: string, open: number): number {
  for (let at = text.indexOf('"', open + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let escapes = 0;
    while (text.charCodeAt(at - 1 - escapes) === BACKSLASH) escapes++;
    if (escapes % 2 === 0) return at + 1;
  }
  return -1;
}

/** For an object or an array. */
export function valueEnd(text: string, open: number): number {
  let depth = 0;
  for (let at = open; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      at = stringEnd(text, at) - 1;
      if (at < 0) return -1;
    } else if (code === OPEN_OBJECT || code === OPEN_LIST) depth++;
    else if ((code === CLOSE_OBJECT || code === CLOSE_LIST) && --depth === 0) return at + 1;
    else if (code === SLASH) {
      COMMENT.lastIndex = at;
      if (!COMMENT.test(text) && text[at + 1] === "*") return -1;
      at = Math.max(at, COMMENT.lastIndex - 1);
    }
  }
  return -1;
}

/** Moves the window on, and keeps its count of lines. */
export function advance(window: TextWindow, to: number): string {
  const passed = window.text.slice(window.at, to);
  if (passed.includes("\n") || passed.includes("\r")) window.line += lineBreaksIn(passed);
  window.at = to;
  return passed;
}
