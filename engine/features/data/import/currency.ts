/** As they are written at home. Any other word beside a number may be a unit or a multiple, as in `12 kg` and `3 m`. */
const LOCAL_NAMES = new Set(
  "zł zl kr kč kc ft lei leu лв руб р грн дин din kn fr sfr rs rp rm r tl euro euros ksh 円 元 원 บาท đ".split(
    " ",
  ),
);

let codes: ReadonlySet<string> | undefined;

/** An amount without its currency, which is a symbol, a code such as `USD`, or a short name such as `zł`. */
export function withoutCurrency(text: string): { amount: string; currency?: string } {
  for (const { 0: found, index } of text.matchAll(/[A-Z]{0,3}\p{Sc}|\p{L}+\.?/gu)) {
    const [before, after] = [text.slice(0, index), text.slice(index + found.length)];
    const isWithin = /\d/.test(before) && /\d/.test(after);
    if (!isWithin && isCurrency(found)) return { amount: `${before} ${after}`.trim(), currency: found };
  }
  return { amount: text.trim() };
}

function isCurrency(word: string): boolean {
  codes ??= new Set(Intl.supportedValuesOf("currency"));
  return /\p{Sc}/u.test(word) || codes.has(word) || LOCAL_NAMES.has(word.toLowerCase().replace(/\.$/, ""));
}
