import type { Hole } from "../../plan/hole.ts";
import { textOf } from "../../base/result.ts";

// A statement marks a hole as {"<U+0001>":[number, payload]}. JSON escapes that character wherever a value holds
// it, so the bare one can only be a mark. Once parsed, a mark is known by a key that no value could guess.

const MARK = `hole ${Math.random()}${Math.random()}`;

export type Marking = readonly [hole: number | Hole, payload: unknown];

export function hasHoles(body: string | Uint8Array): boolean {
  return typeof body === "string" ? body.includes("\u0001") : body.includes(1);
}

export function parseWithHoles(body: string | Uint8Array): unknown {
  return JSON.parse(textOf(body).replaceAll("\u0001", MARK));
}

export function marked(hole: number | Hole, payload: unknown = null): unknown {
  return { [MARK]: [hole, payload] };
}

export function markingOf(value: unknown): Marking | undefined {
  return typeof value === "object" ? (value as Record<string, Marking> | null)?.[MARK] : undefined;
}
