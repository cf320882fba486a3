const TOKEN = /--[^\n]*|\/\*[^]*?(?:\*\/|$)|'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]|[^]/g;

/**
 * The parts between the commas of a `create table` statement, without comments. Its columns come first, in their
 * order. SQLite's pragmas do not give a column's checks, collation or expression.
 */
export function tableParts(statement: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const [token] of statement.matchAll(TOKEN)) {
    if (token === ")" && --depth === 0) break;
    if (token === "," && depth === 1) parts.push("");
    else if (depth > 0) parts[parts.length - 1] += /^(--|\/\*)/.test(token) ? " " : token;
    if (token === "(") depth++;
  }
  return parts.map((part) => part.trim());
}
