/** A `///` comment, without its slashes. */
export interface DocComment {
  readonly start: number;
  readonly text: string;
}

export interface TidyText {
  /** Every token keeps its offset. */
  readonly text: string;
  readonly comments: readonly DocComment[];
  /** The offset of the first character that is no part of the language. The parser would skip it in silence. */
  readonly stray: number | undefined;
}

const TOKEN =
  /"(?:\\(?:[bfnrt"\\/]|u[\da-fA-F]{4})|[^"\\\r\n])*"|\/\/[^\r\n]*|\/\*[^]*?\*\/|[A-Za-z][\w-]*|(?<=\p{L})[\w-]+|-?\d[\d.eE+-]*|[^]/gu;
const PUNCTUATION = /[\s@.?{}()[\],:=]/;
const ACCENTED = /^[A-Za-z]\p{M}+$/u;
const BEFORE_CLOSING = /(?:\s|\/\/[^\r\n]*)*[)\]]/y;

/**
 * Prisma's language as the parser takes it, which is narrower than what Prisma does: with no comments, no line
 * break or trailing comma within brackets, and a line break straight after each block's `{`. Names lose their
 * accents, as GraphQL needs.
 */
export function tidyText(body: string): TidyText {
  const characters = body.split("");
  const comments: DocComment[] = [];
  const blocks: number[] = [];
  let stray: number | undefined;
  let depth = 0;

  for (const { 0: token, index } of body.matchAll(TOKEN)) {
    BEFORE_CLOSING.lastIndex = index + 1;
    if (token.startsWith("///")) comments.push({ start: index, text: token.slice(3).trim() });
    if (/^\/[/*]/.test(token)) characters.fill(" ", index, index + token.length);
    else if (token === "(" || token === "[") depth++;
    else if (token === ")" || token === "]") depth--;
    else if (token === "{" && depth === 0) blocks.push(index);
    else if (token === "," && BEFORE_CLOSING.test(body)) characters[index] = " ";
    else if (/^\s$/.test(token)) characters[index] = token === "\n" && depth === 0 ? token : " ";
    else if (token.length === 1 && ACCENTED.test(token.normalize("NFD")))
      characters[index] = token.normalize("NFD")[0]!;
    else if (!isWord(token, body[index - 1]) && !PUNCTUATION.test(token)) stray ??= index;
  }
  for (const at of blocks) {
    if (/\s/.test(characters[at + 1] ?? "")) characters[at + 1] = "\n";
    else if (characters[at - 1] === " ") characters.splice(at - 1, 2, "{", "\n");
  }
  return { text: characters.join(""), comments, stray };
}

/** A text, a number or a name, or the rest of a name after a letter with an accent. */
function isWord(token: string, before = ""): boolean {
  return /^(?:"[^]|-?\d|[A-Za-z])/.test(token) || (token.startsWith("_") && /\p{L}/u.test(before));
}
