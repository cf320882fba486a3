import type { Check, Column, StoredType, ValueField } from "../../../schema/model.ts";
import { isNumeric, isTemporal } from "../../../schema/scalars/storages.ts";
import { EngineError } from "../../base/engine-error.ts";
import { DAY, HOUR, MINUTE } from "./chance.ts";
import type { Draft, Part } from "./draft.ts";
import { magnitudeOf, valueAt } from "./magnitudes.ts";
import type { ValuePart } from "./parts-of.ts";
import type { ValueMaker } from "./value-maker.ts";

// A check is SQL, which is not solved here. A row that fails one has the fields that it names changed, with
// guesses made from the check's own constants and from the other fields, until the database accepts it.

const FRESH_START_EVERY = 8;
const STRING = /'((?:[^']|'')*)'/g;

/** The columns that some SQL reads, directly or through computed ones. */
export function columnsIn(type: StoredType, sql: string): Column[] {
  const words = new Set(
    sql
      .replace(STRING, "")
      .toLowerCase()
      .match(/(?<=")[^"]+(?=")|\w+/g),
  );
  const named = type.columns.filter(({ name }) => words.has(name.toLowerCase()) || sql.includes(`"${name}"`));
  return named.flatMap((column) => (column.computed ? columnsIn(type, column.computed.sql) : column));
}

/** Changes one of the parts. False if it could not be drawn. */
export function mendCheck(
  draft: Draft,
  check: Check,
  parts: readonly Part[],
  maker: ValueMaker,
  attempt: number,
): boolean {
  const { chance } = draft.occasion;
  // Guesses that are made from guesses drift away from believable values.
  if (attempt % FRESH_START_EVERY === FRESH_START_EVERY - 1)
    return parts.every((each) => each.draw(draft, 0));
  const part = chance.pick(parts);
  const roll = chance.random();
  if (roll < 0.1) {
    part.clear(draft);
    return true;
  }
  if (roll < 0.35 || !("field" in part) || (part as ValuePart).field.mock !== undefined)
    return part.draw(draft, chance.between(0, Math.min(attempt, 6)));

  const { field } = part as ValuePart;
  const guesses = guessesFor(field, draft, check);
  const value = guesses.length > 0 ? maker.checked(field, chance.pick(guesses)) : undefined;
  if (value === undefined || value instanceof EngineError) return part.draw(draft, 0);
  draft.values.set(field.column, value);
  return true;
}

function guessesFor({ column }: ValueField, draft: Draft, { sql }: Check): unknown[] {
  const { storage } = column;
  const { chance } = draft.occasion;
  const texts = [...sql.matchAll(STRING)].map(([, text]) => text!.replaceAll("''", "'"));
  const numbers = (sql.replace(STRING, "").match(/-?\b\d+(\.\d+)?/g) ?? []).map(Number);
  const alike = (other: Column): boolean =>
    other !== column && (other.storage === storage || (isNumeric(other.storage) && isNumeric(storage)));
  const others = columnsIn(draft.type, sql)
    .filter(alike)
    .flatMap((other) => draft.values.get(other) ?? []);

  if (isNumeric(storage) || isTemporal(storage)) {
    const known = [...(isTemporal(storage) ? texts : numbers), ...others].map((value) =>
      magnitudeOf(value, storage),
    );
    if (known.length === 0) return [];
    const [a, b] = [chance.pick(known), chance.pick(known)];
    const step =
      chance.between(1, 9) * (isTemporal(storage) ? chance.pick([MINUTE, HOUR, DAY, 30 * DAY]) : 1);
    const between = Number((a + (b - a) * chance.random()).toFixed(2));
    const sum = others.reduce((total: number, other) => total + Number(other), 0);
    const worked = isTemporal(storage) ? [] : [a + b, a - b, a * b, a * step, sum];
    return [a, a + step, a - step, between, ...worked]
      .filter(Number.isFinite)
      .map((each) => valueAt(each, storage));
  }
  if (storage !== "text") return [];

  const own = String(draft.values.get(column) ?? "");
  const filled = texts.map((text) =>
    text.replace(/[%*]/g, () => chance.faker.lorem.word()).replace(/[_?]/g, "x"),
  );
  const sized = numbers
    .filter((length) => length >= 0 && length < 10_000)
    .flatMap((length) => [length, length + 1]);
  const resized = sized.map((length) => own.padEnd(length, ` ${own}x`).slice(0, length));
  return [...texts, ...filled, ...others, ...resized, own.toLowerCase(), own.toUpperCase()];
}
