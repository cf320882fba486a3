import { limitExceeded, type Limits } from "../base/limits.ts";

/** An object or a list takes about so many times the memory of a number or a short string. */
const WEIGHT_OF_HOLDER = 4;

const [QUOTE, COMMA, BACKSLASH, BRACKET, BRACE] = [...'",\\[{'].map((character) => character.charCodeAt(0));

/** Refuses JSON with too many values before it is parsed: three bytes, `{},`, become a hundred or more. */
export function checkValueCount(json: string, limits: Limits): void {
  if (json.length * WEIGHT_OF_HOLDER <= limits.maxValues) return;
  let count = 0;
  for (let index = 0; index < json.length; index++) {
    const code = json.charCodeAt(index);
    if (code === QUOTE) index = endOfString(json, index);
    else if (code === COMMA) count++;
    else if (code === BRACKET || code === BRACE) count += WEIGHT_OF_HOLDER;
    if (count > limits.maxValues) throw limitExceeded(limits, "maxValues");
  }
}

function endOfString(json: string, start: number): number {
  for (let end = json.indexOf('"', start + 1); end !== -1; end = json.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (json.charCodeAt(end - 1 - backslashes) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return end;
  }
  return json.length;
}
