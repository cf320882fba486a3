import { fromBase64, toBase64 } from "../../../base/base64.ts";
import {
  addDecimals,
  averageDecimal,
  compareDecimals,
  decimalOrder,
  multiplyDecimals,
  printDecimal,
  roundDecimal,
  subtractDecimals,
  toDecimal,
  ZERO,
  type Decimal,
} from "../../../base/decimal.ts";
import { indexedWords, rankOf } from "../../../base/search-words.ts";
import type { Period } from "../../../plan/plan.ts";
import type { Driver } from "./driver.ts";
import { localPeriod } from "./local-period.ts";
import { foldCase } from "../../../../schema/scalars/canonical.ts";
import { nextSpelling } from "../../../base/next-spelling.ts";
import { contains, isLike } from "./long-patterns.ts";

const MAX_PLACES = 1000;
const GLOB_WILDCARDS: Record<string, string> = { "%": "*", _: "?" };

/** What a call costs besides its text, as so many characters. */
const WEIGHT_OF_CALL = 50;

/**
 * The functions that the SQLite dialect's statements call. No definition in the file depends on them. They tell
 * `worked` about how many characters they handle, and it may throw to stop the statement.
 */
export function defineFunctions(driver: Driver, worked: (characters: number) => void): void {
  const define = <Value>(name: string, compute: (value: Value) => unknown): void =>
    driver.define(name, 1, true, (value) => {
      worked(WEIGHT_OF_CALL + (typeof value === "string" ? value.length : 0));
      return value === null ? null : compute(value as Value);
    });
  const defineSearch = (name: string, search: (text: string, pattern: string) => boolean): void =>
    driver.define(name, 2, true, (value, pattern) => {
      if (value === null) return null;
      const text = String(value);
      worked(text.length + (pattern as string).length);
      return Number(search(text, pattern as string));
    });

  define("sdlite_fold", (text) => foldCase(String(text)));
  for (const [kind, prefix] of [
    ["spelling", false],
    ["start", true],
  ] as const) {
    driver.define(`sdlite_next_${kind}`, 3, true, (text, after, nocase) =>
      typeof text === "string" && typeof after === "string"
        ? nextSpelling(text, after, { nocase: Boolean(nocase), prefix })
        : null,
    );
  }
  define("sdlite_to_base64", (value: Uint8Array | string) =>
    toBase64(typeof value === "string" ? new TextEncoder().encode(value) : value),
  );
  define("sdlite_from_base64", fromBase64);
  define("sdlite_decimal_order", decimalOrder);
  // A write must not time out over what other programs left to index. In a search, `sdlite_rank` counts the work.
  driver.define("sdlite_words", 1, true, (text) =>
    text === null ? null : indexedWords(String(text)) || null,
  );
  driver.define("sdlite_rank", 2, true, (words, terms) => {
    const all = (terms as string).split(",");
    worked(WEIGHT_OF_CALL + (words as string).length * all.length);
    return rankOf(words as string, all);
  });
  define("sdlite_like_to_glob", likeToGlob);
  driver.define("sdlite_local_period", 3, true, (instant, period, zone) =>
    instant === null ? null : localPeriod(String(instant), period as Period, zone as string),
  );
  defineSearch("sdlite_contains", contains);
  defineSearch("sdlite_like", (text, pattern) => isLike(text, pattern, () => worked(Infinity)));
  driver.define("sdlite_json_compare", 3, true, (json, path, other) => {
    worked(WEIGHT_OF_CALL + String(json).length + (path as string).length + (other as string).length);
    return compareJson(
      pick(JSON.parse(String(json)), JSON.parse(path as string) as string[]),
      JSON.parse(other as string),
    );
  });

  const ofDecimals = (name: string, compute: (a: Decimal, b: Decimal) => unknown): void =>
    driver.define(`sdlite_decimal_${name}`, 2, true, (a, b) =>
      a === null || b === null ? null : compute(toDecimal(a), toDecimal(b)),
    );
  ofDecimals("add", (a, b) => printDecimal(addDecimals(a, b)));
  ofDecimals("subtract", (a, b) => printDecimal(subtractDecimals(a, b)));
  ofDecimals("multiply", (a, b) => printDecimal(multiplyDecimals(a, b)));
  ofDecimals("round", (a, places) =>
    printDecimal(
      roundDecimal(a, Math.min(Math.max(Math.trunc(Number(printDecimal(places))), 0), MAX_PLACES)),
    ),
  );
  ofDecimals("compare", compareDecimals);

  const fold = (
    name: string,
    step: (result: Decimal, next: Decimal) => Decimal,
    finish: (result: Decimal, count: number) => Decimal | null,
  ): void =>
    driver.defineAggregate(name, {
      start: () => ({ result: ZERO, count: 0 }),
      step(state, value) {
        worked(WEIGHT_OF_CALL);
        if (value === null) return;
        state.result = state.count++ === 0 ? toDecimal(value) : step(state.result, toDecimal(value));
      },
      finish(state) {
        const result = finish(state.result, state.count);
        return result && printDecimal(result);
      },
    });
  const ifAny = (result: Decimal, count: number): Decimal | null => (count > 0 ? result : null);

  fold("sdlite_decimal_sum", addDecimals, (sum) => sum);
  fold("sdlite_decimal_avg", addDecimals, (sum, count) => (count > 0 ? averageDecimal(sum, count) : null));
  fold("sdlite_decimal_min", (a, b) => (compareDecimals(b, a) < 0 ? b : a), ifAny);
  fold("sdlite_decimal_max", (a, b) => (compareDecimals(b, a) > 0 ? b : a), ifAny);
}

function likeToGlob(pattern: string): string {
  return pattern.replace(/\\(.)|[%_*?[]/gsu, (match, escaped?: string) => {
    const character = escaped ?? match;
    if ("*?[".includes(character)) return `[${character}]`;
    return escaped ?? GLOB_WILDCARDS[match]!;
  });
}

function pick(json: unknown, path: readonly string[]): unknown {
  return path.reduce((value, step) => {
    const present =
      typeof value === "object" && value !== null && Object.prototype.propertyIsEnumerable.call(value, step);
    return present ? (value as Record<string, unknown>)[step] : null;
  }, json);
}

/** Numbers and strings have an order. Other values are equal, or else cannot be compared, which is null. */
function compareJson(a: unknown, b: unknown): number | null {
  if (typeof a === "number" && typeof b === "number") return a - b;
  if (typeof a === "string" && typeof b === "string") return compareCodePoints(a, b);
  return sameJson(a, b) ? 0 : null;
}

function compareCodePoints(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}

function sameJson(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return a === b;
  const entries = Object.entries(a);
  return (
    Array.isArray(a) === Array.isArray(b) &&
    entries.length === Object.keys(b).length &&
    entries.every(
      ([key, value]) => Object.hasOwn(b, key) && sameJson(value, (b as Record<string, unknown>)[key]),
    )
  );
}
