// A spreadsheet runs a cell that starts with one of these. An apostrophe in front makes it text. Text that
// already looks escaped gets another, so that unescaping gives back exactly what was there.
const FORMULA = /^'*\s*[=+\-@＝＋－＠\t\r]/;

export function escapeFormula(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

export function unescapeFormula(text: string): string {
  return text[0] === "'" && FORMULA.test(text) ? text.slice(1) : text;
}
