/** A schema's text as today's parser takes it. Every character keeps its offset. */
export interface Respelled {
  readonly text: string;
  /** The bare word of each `@scalar Email` or `@mock faker.name.firstName`, by the offset of its `@`. */
  readonly words: ReadonlyMap<number, string>;
}

const TOKEN = /"""(?:\\"""|[^])*?"""|"(?:\\.|[^"\\\r\n])*"|#[^\r\n]*|@?\w+|[^\s,]/g;
const BARE_WORD = /[ \t]+([A-Za-z_][\w.]*)(?![\w.]|\s*[:(])/y;
const MAY_BE_OLD = /implements|@scalar|@mock|\{[\s,]*[}#]/;
const NAME = /^[A-Za-z_]/;
const KEYWORDS = new Set([
  "type",
  "interface",
  "union",
  "enum",
  "input",
  "scalar",
  "extend",
  "schema",
  "directive",
]);

/** Rewrites `implements A, B` and `type A {}`, and sets aside the bare words that follow a directive. */
export function respell(body: string): Respelled {
  const words = new Map<number, string>();
  if (!MAY_BE_OLD.test(body)) return { text: body, words };
  const characters = body.split("");
  const tokens = [...body.matchAll(TOKEN)].filter(([token]) => !token.startsWith("#"));
  let depth = 0;
  let inInterfaces = false;

  for (const [at, { 0: token, index }] of tokens.entries()) {
    const previous = tokens[at - 1];
    if (inInterfaces) {
      inInterfaces = token === "&" || (NAME.test(token) && !KEYWORDS.has(token));
      const follows = NAME.test(token) && previous![0] !== "&" && previous![0] !== "implements";
      if (inInterfaces && follows) {
        // A comment may come between two names, so the `&` goes before it if there is room.
        const gap = previous!.index + previous![0].length;
        if (body[gap] !== "#") characters[gap] = "&";
      }
    }
    if (token === "implements" && depth === 0) inInterfaces = true;
    else if (token === "{" || token === "(") depth++;
    else if (token === "}" || token === ")") depth--;

    if (token === "}" && depth === 0 && previous?.[0] === "{")
      characters[index] = characters[previous.index] = " ";
    if ((token === "@scalar" || token === "@mock") && depth > 0) {
      BARE_WORD.lastIndex = index + token.length;
      const word = BARE_WORD.exec(body)?.[1];
      if (word) {
        words.set(index, word);
        characters.fill(" ", index + token.length, BARE_WORD.lastIndex);
      }
    }
  }
  return { text: characters.join(""), words };
}
