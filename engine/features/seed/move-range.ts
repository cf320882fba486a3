import type { NoOverlap, Storage } from "../../../schema/model.ts";
import { EngineError } from "../../base/engine-error.ts";
import { DAY, HOUR, MINUTE } from "./chance.ts";
import type { Draft } from "./draft.ts";
import { magnitudeOf, valueAt } from "./magnitudes.ts";
import type { Taken } from "./taken.ts";
import type { ValueMaker } from "./value-maker.ts";

const STEPS: Partial<Record<Storage, number>> = { datetime: HOUR, date: DAY, time: 15 * MINUTE };

/** Gives a row a short range: where it starts now, or on every other attempt after all the ranges beside it. */
export function moveRange(
  draft: Draft,
  overlap: NoOverlap,
  taken: Taken,
  maker: ValueMaker,
  attempt: number,
): void {
  const { values, occasion } = draft;
  const { storage } = overlap.start.column;
  const step = STEPS[storage] ?? 1;
  const ends = attempt % 2 === 0 ? [] : taken.rangesBeside(values, overlap).map(([, end]) => end);
  const own = magnitudeOf(values.get(overlap.start.column), storage) || 0;
  const start = ends.length > 0 ? ends.reduce((a, b) => Math.max(a, b)) : own;
  const end = start + step * occasion.chance.between(1, attempt > 10 ? 1 : 4);

  for (const [field, point] of [[overlap.start, start] as const, [overlap.end, end] as const]) {
    const value = maker.checked(field, valueAt(point, storage));
    if (!(value instanceof EngineError)) values.set(field.column, value);
  }
}
