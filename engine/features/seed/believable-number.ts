import type { ValueField } from "../../../schema/model.ts";
import type { Occasion } from "./occasion.ts";

const INT_MAX = 2 ** 31 - 1;

/** By the words of a field's name: the least, the most, and the decimal places where the type has any. */
const RANGES: readonly (readonly [RegExp, number, number, number])[] = [
  [/\bage$/, 18, 80, 0],
  [/\byear$/, 1970, 2025, 0],
  [/\bmonth$/, 1, 12, 0],
  [/\bday$/, 1, 28, 0],
  [/\bhour$/, 0, 23, 0],
  [/\b(rating|stars|priority|level|rank)$/, 1, 5, 1],
  [/\b(percent|percentage|score|progress)$/, 0, 100, 1],
  [/\blat(itude)?$/, -60, 70, 5],
  [/\b(lng|lon|long|longitude)$/, -180, 180, 5],
  [/\b(discount|rate|ratio|probability)$/, 0, 1, 2],
  [/\bsalary$/, 30_000, 150_000, 0],
  [/\b(price|cost|fee|amount|total|balance|freight)\b/, 1, 500, 2],
  [/\b(quantity|qty|num|guests|seats|position|order)\b/, 1, 10, 0],
  [/\b(milliseconds|ms|bytes|size|population)$/, 10_000, 5_000_000, 0],
  [/\b(timestamp|at)$/, 1_700_000_000, 1_760_000_000, 0],
];

/** The least, the most and the decimal places that are usual for a field with these words in its name. */
export function usualRange(words: string): readonly [number, number, number] {
  const [, ...range] = RANGES.find(([name]) => name.test(words)) ?? [null, 1, 1000, 2];
  return range;
}

/** Numbers in the usual range for a field's name, moved into that of its constraint. */
export function believableNumber(
  field: ValueField,
  words: string,
  whole: boolean,
): (occasion: Occasion) => string {
  const [usualMin, usualMax, usualPlaces] = usualRange(words);
  const { min, max, precision, scale } = field.constraint ?? {};
  const narrow = Number(max ?? Infinity) - Number(min ?? -Infinity) <= 1;
  const places = whole
    ? 0
    : Math.min(scale ?? Infinity, (precision ?? Infinity) - (scale ? 0 : 1), narrow ? 4 : usualPlaces);
  const limit = precision === undefined ? Infinity : 10 ** (precision - (scale ?? places)) - 10 ** -places;
  const floor = Math.max(Number(min ?? -Infinity), -limit);
  const ceiling = Math.min(Number(max ?? (field.column.storage === "integer" ? INT_MAX : Infinity)), limit);

  return ({ chance, attempt }) => {
    const span = (usualMax - usualMin) * 2 ** Math.min(20, Math.max(0, attempt - 2));
    let [low, high] = [Math.max(floor, usualMin), Math.min(ceiling, usualMin + span)];
    if (low >= high || attempt > 2) {
      low = Math.max(floor, Math.min(attempt > 2 && floor > -Infinity ? floor : low, ceiling - span));
      high = Math.min(ceiling, low + span);
    }
    const unit = 10 ** places;
    return (chance.between(Math.ceil(low * unit), Math.floor(high * unit)) / unit).toFixed(places);
  };
}
