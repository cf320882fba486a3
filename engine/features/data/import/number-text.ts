import { withoutCurrency } from "./currency.ts";
import type { DecimalMark } from "./row-file.ts";

const MAX_LENGTH = 2000;
const SIGNED = /^(\()? ?([+-]?) ?([\d.,' ]*\d[.,]?)(e[+-]?\d{1,3})? ?(-?) ?(\))?$/i;
/** Groups of three, or India's groups of two before the last. */
const GROUPED = /^[1-9]\d{0,2}(?:([.,' ])\d{3}(?:\1\d{3})*|(?:,\d\d)+,\d{3})$/;
const MARKS: Record<DecimalMark, string> = { point: ".", comma: "," };

/** A number as JavaScript spells it, or undefined if the text is none with that decimal mark. */
export function plainNumber(text: string, mark: DecimalMark): string | undefined {
  if (text.length > MAX_LENGTH || /[²³¹⁰-₉]/.test(text)) return undefined;
  const { amount, currency } = withoutCurrency(
    text.normalize("NFKC").replace(/[−–—]/g, "-").replaceAll("’", "'"),
  );
  // An accounting format shows zero as a dash, and `12,-` is a price with no cents.
  if (currency && /^-\?*$/.test(amount)) return "0";
  const match = SIGNED.exec(amount.replace(/ +/g, " ").replace(/(?<=\d[.,])--?$/, ""));
  if (!match) return undefined;
  const [, open = "", leading, digits, exponent = "", trailing, close = ""] = match;
  const signs = open + leading + trailing;
  const [whole = "", fraction = "", ...more] = digits!.split(MARKS[mark]);
  if (signs.length > 1 || open.length !== close.length || more.length > 0) return undefined;
  if (!/^\d*$/.test(fraction) || !(/^\d*$/.test(whole) || GROUPED.test(whole))) return undefined;
  const sign = signs === "" || signs === "+" ? "" : "-";
  return `${sign}${whole.replace(/\D/g, "") || "0"}${fraction && `.${fraction}`}${exponent}`;
}

/** The decimal mark that a text shows, if it is a number with only one of the two. */
export function markShownBy(text: string): DecimalMark | undefined {
  if (!/[.,．，]/.test(text)) return undefined;
  const [point, comma] = [plainNumber(text, "point"), plainNumber(text, "comma")];
  return point && !comma ? "point" : comma && !point ? "comma" : undefined;
}
