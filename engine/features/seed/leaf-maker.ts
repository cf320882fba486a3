import type { Constraint, EnumType, Scalar, ValueField } from "../../../schema/model.ts";
import { isJsonNumber, isNumeric, isTemporal, isWhole } from "../../../schema/scalars/storages.ts";
import { toBase64 } from "../../base/base64.ts";
import { believableNumber } from "./believable-number.ts";
import { believableText, type TextMaker } from "./believable-text.ts";
import { believableTime } from "./believable-time.ts";
import { DAY } from "./chance.ts";
import { magnitudeOf, valueAt } from "./magnitudes.ts";
import type { Occasion } from "./occasion.ts";
import { patternText } from "./pattern-text.ts";
import { sampleFile } from "./sample-file.ts";
import { SCALAR_SAMPLES } from "./scalar-samples.ts";
import { wordsOf } from "./words-of.ts";

export type Maker = (occasion: Occasion) => unknown;

/** Makes likely values for a field that has no mock, or items for its list. The caller checks each. */
export function leafMaker(field: ValueField, type: Scalar | EnumType): Maker {
  const { oneOf, min, max } = field.constraint ?? {};
  if (oneOf) return ({ chance }) => chance.pick(oneOf);
  if (type.kind === "enum") return ({ chance }) => chance.pick(type.values).name;

  const { storage } = type;
  const words = wordsOf(field.name);
  if (isNumeric(storage)) {
    const make = believableNumber(field, words, isWhole(storage));
    return isJsonNumber(storage) ? (occasion) => Number(make(occasion)) : make;
  }
  if (isTemporal(storage)) {
    const make = believableTime(words, storage);
    const [least, most] = [min, max].map((bound) =>
      bound === undefined ? undefined : magnitudeOf(bound, storage),
    );
    const span = storage === "time" ? DAY / 4 : 365 * DAY;
    return (occasion) => {
      const time = make(occasion);
      if (time >= (least ?? time) && time <= (most ?? time)) return valueAt(time, storage);
      return valueAt(occasion.chance.between(least ?? most! - span, most ?? least! + span), storage);
    };
  }
  if (storage === "boolean") return ({ chance }) => chance.random() < 0.5;
  if (storage === "blob") return ({ chance }) => bytesOf(chance.faker.lorem.sentence());
  if (type.file) return ({ chance }) => sampleFile(field.constraint ?? {}, chance);
  if (storage === "json" && !type.custom)
    return ({ chance }) => ({
      [chance.faker.word.noun()]: chance.faker.word.adjective(),
      count: chance.between(0, 99),
    });
  return textMaker(field, type, words);
}

function textMaker(field: ValueField, type: Scalar, words: string): Maker {
  const { constraint = {} } = field;
  const sample = SCALAR_SAMPLES.get(type.name.toLowerCase());
  const byName: TextMaker =
    type.name === "ID" ? (faker) => faker.string.uuid() : believableText(words, wordsOf(field.owner.name));
  const byPattern = constraint.pattern === undefined ? undefined : patternText(constraint.pattern);
  const lengths = field.list ? {} : constraint;

  return (occasion) => {
    const { chance, attempt } = occasion;
    // A loose pattern, such as one for an email address, is better met by believable text.
    if (byPattern && attempt > 1 && (!sample || attempt % 2 === 0)) return byPattern(chance);
    if (sample) return sample(chance.faker, occasion);
    const text = byName(chance.faker, occasion);
    const mark = attempt > 2 ? String(chance.between(2, 10 ** Math.min(attempt - 1, 9))) : "";
    return text.includes("@")
      ? fitted(mark + text, "", lengths, occasion)
      : fitted(text, mark, lengths, occasion);
  };
}

/** Text of a length that the constraint allows, which ends in `mark`. */
function fitted(
  text: string,
  mark: string,
  { minLength = 0, maxLength = Infinity }: Constraint,
  { chance }: Occasion,
): string {
  if (mark && maxLength < 12) return chance.faker.string.alphanumeric({ length: maxLength, casing: "upper" });
  let long = text;
  while (long.length < minLength) long += ` ${chance.faker.lorem.word()}`;
  const ending = mark && (long.includes(" ") ? ` ${mark}` : mark);
  const cut = [...long].slice(0, maxLength - ending.length).join("");
  return cut.replace(/ $/, "s") + ending;
}

function bytesOf(text: string): string {
  return toBase64(new TextEncoder().encode(text));
}
