import { didYouMean } from "../did-you-mean.ts";

const TOKEN =
  /\s+|--[^\n]*|\/\*[^]*?\*\/|[xX]?'(?:''|[^'])*'|"(?:""|[^"])*"|`[^`]*`|\[[^\]]*\]|\d+\.?\d*(?:[eE][+-]?\d+)?\w*|[\p{L}_][\p{L}\d_]*|::|[^]/gu;

/** Words that may stand where a value is expected, and are followed by one. */
const PREFIXES = new Set(["not", "case", "when", "distinct", "both", "leading", "trailing"]);
const CONSTANTS = new Set(["null", "true", "false"]);
/** Words that may follow a value, and complete it. */
const SUFFIXES = new Set(["end", "isnull", "notnull", "null", "not", "precision"]);
const CHANGING = /^(current_(date|time|timestamp)|random|randomblob|now)$/;

/**
 * Rewrites an SQL expression over fields as one over quoted columns, or throws a `TypeError`.
 * A word is a field only where a value is expected, so `start < end` and `case … end` both work.
 */
export function overColumns(
  expression: string,
  columnOf: (name: string) => string | undefined,
  names: readonly string[],
): string {
  const tokens = [...expression.matchAll(TOKEN)].map(([token]) =>
    /^(\s|--|\/\*)/.test(token) ? " " : token,
  );
  const significant = tokens.flatMap((token, index) => (token === " " ? [] : [index]));
  const wordAt = (nth: number): string => tokens[significant[nth] ?? -1]?.toLowerCase() ?? "";
  const words = significant.map((_, nth) => wordAt(nth));
  let expectsValue = true;
  let depth = 0;

  for (const [nth, index] of significant.entries()) {
    const [token, word, previous, next] = [tokens[index]!, words[nth]!, words[nth - 1], words[nth + 1] ?? ""];
    const quoted = /^["`[]./s.test(token);
    if (!quoted && !/^[\p{L}_][\p{L}\d_]*$/u.test(token)) {
      if (/^[;?:@$'"`[\]]$/.test(token) || (token === "/" && next === "*")) throw unexpected(token);
      depth += token === "(" ? 1 : token === ")" ? -1 : 0;
      if (depth < 0 || (token === "," && depth === 0)) throw unexpected(token);
      expectsValue = !/^[\dx')]/i.test(token);
      continue;
    }

    if (!expectsValue) {
      expectsValue = quoted || !SUFFIXES.has(word);
      continue;
    }
    const isLabel =
      previous === "as" || previous === "collate" || previous === "::" || words[nth - 2] === "extract";
    if (isLabel || CONSTANTS.has(word)) expectsValue = false;
    else if (PREFIXES.has(word) && (word === "not" || !isBefore(next))) continue;
    else if (word === "from" && previous === "distinct") continue;
    else {
      const name = quoted ? token.slice(1, -1).replaceAll('""', '"') : token;
      const isCall = !quoted && (next === "(" || next.startsWith("'"));
      const column = isCall ? undefined : columnOf(name);
      if (column === undefined) refuseUnknown(name, word, quoted, isCall, names);
      tokens[index] = column ?? token;
      expectsValue = isCall;
    }
  }
  if (depth > 0) throw new TypeError("A `)` is missing.");
  if (expectsValue) throw new TypeError("It ends where a value is expected.");
  return tokens.join("").trim();
}

export function quotedName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** Whether a token can only follow a value, so that the word before it is a field such as `when`. */
function isBefore(next: string): boolean {
  return /^([<>=!*/%|,)]|is|)$/.test(next);
}

function refuseUnknown(
  name: string,
  word: string,
  isQuoted: boolean,
  isCall: boolean,
  names: readonly string[],
): void {
  if (word === "select" || word === "exists")
    throw new TypeError("It can use only the fields of its own row.");
  if (CHANGING.test(word)) throw new TypeError(`\`${name}\` changes by itself. Use only the row's fields.`);
  if (isCall) return;
  const fix = didYouMean(name, names) || (isQuoted ? " Write text in single quotes." : "");
  throw new TypeError(`There is no field \`${name}\`.${fix}`);
}

function unexpected(token: string): TypeError {
  return new TypeError(
    /^['"`[]$/.test(token)
      ? `A ${token} is not closed.`
      : `It must be one expression, with no \`${token}\` there.`,
  );
}
