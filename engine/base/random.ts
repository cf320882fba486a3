import { hashText } from "./hash-text.ts";

/** Numbers from 0 up to 1. */
export type Random = () => number;

/** People make invitation codes from `ctx.random`, so it must not be predictable as `Math.random` is. */
export function secureRandom(): number {
  const [high, low] = crypto.getRandomValues(new Uint32Array(2));
  return ((high! >>> 11) * 2 ** 32 + low!) / 2 ** 53;
}

/** 32 bits that depend on all the parts (FNV-1a). */
export function hashOf(...parts: readonly (string | number)[]): number {
  return hashText(parts.join("\0")) >>> 0;
}

/** The same parts give the same numbers (SplitMix32). They are for tests, and easy to predict. */
export function seededRandom(...parts: readonly (string | number)[]): Random {
  let state = hashOf(...parts);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
}
