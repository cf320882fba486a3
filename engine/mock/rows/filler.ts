import {
  getNamedType,
  getNullableType,
  isEnumType,
  isListType,
  isNonNullType,
  type GraphQLLeafType,
  type GraphQLType,
} from "graphql";
import { BoundedCache } from "../../base/bounded-cache.ts";
import { hashOf } from "../../base/random.ts";
import { usualRange } from "../../features/seed/believable-number.ts";
import { believableText, url } from "../../features/seed/believable-text.ts";
import { believableTime } from "../../features/seed/believable-time.ts";
import type { Chance } from "../../features/seed/chance.ts";
import { Occasion } from "../../features/seed/occasion.ts";
import { SCALAR_SAMPLES } from "../../features/seed/scalar-samples.ts";
import { wordsOf } from "../../features/seed/words-of.ts";
import { isList, type Field } from "../shape/types.ts";
import type { Item } from "./item.ts";

/** Makes a value of a custom scalar, where the hooks have a mock of that name. */
export type ScalarMock = (name: string) => ((random: () => number) => unknown) | undefined;

const CACHED_VALUES = 50_000;
const FIRST_STATE = /^(open|active|pending|draft|todo|new|created)$/i;

/** Believable scalars. Each depends on the seed, its object and its field alone, so the order of reads does not matter. */
export class Filler {
  readonly #chance: Chance;
  readonly #seed: number;
  readonly #mockOf: ScalarMock;
  readonly #values = new BoundedCache<unknown>(CACHED_VALUES);

  constructor(chance: Chance, seed: number, mockOf: ScalarMock) {
    this.#chance = chance;
    this.#seed = seed;
    this.#mockOf = mockOf;
  }

  value(item: Item, field: Field): unknown {
    const blank = item.origin === "created" ? blankOf(field) : undefined;
    if (blank !== undefined) return blank;
    const place = `${item.type.name} ${item.id} ${field.name}`;
    return this.#values.get(place) ?? this.#values.set(place, this.#make(item, field, place));
  }

  #make(item: Item, field: Field, place: string): unknown {
    const { faker } = this.#chance;
    const occasion = new Occasion(this.#chance);
    faker.seed(hashOf(this.#seed, item.type.name, item.id));
    // Drawn first, so that all the fields of the object get the same.
    void [occasion.person, occasion.time];
    faker.seed(hashOf(this.#seed, place));

    const make = (type: GraphQLType): unknown => {
      const inner = getNullableType(type);
      if (isListType(inner)) return [...new Set([make(inner.ofType), make(inner.ofType)])];
      const mock = this.#mockOf((inner as GraphQLLeafType).name);
      if (mock) return mock(this.#chance.random);
      return guessedValue(inner as GraphQLLeafType, wordsOf(field.name), wordsOf(item.type.name), occasion);
    };
    return make(field.type);
  }
}

/** A row that was just created has nothing to count, and nothing has happened to it. */
function blankOf({ name, type }: Field): unknown {
  const [named, words] = [getNamedType(type), wordsOf(name)];
  if (isList(type)) return [];
  if (named.name === "Boolean") return /^(viewer )?(can|did)\b|\b(active|enabled|visible)$/.test(words);
  if (named.name === "Int" && /\b(count|total|likes|votes|views)\b/.test(words)) return 0;
  if (!isNonNullType(type) && / at$/.test(words)) return null;
  if (!isEnumType(named)) return undefined;
  return (named.getValues().find((value) => FIRST_STATE.test(value.name)) ?? named.getValues()[0])?.name;
}

/** An instant in the form that a scalar's name asks for. */
export function timeAs(scalar: string, time: number): unknown {
  const text = new Date(time).toISOString();
  if (/^(Int|AWSTimestamp)$|unix/i.test(scalar)) return Math.floor(time / 1000);
  if (/^(Float|Long|BigInt)$/i.test(scalar)) return time;
  if (/date$/i.test(scalar)) return text.slice(0, 10);
  return /^(aws|local)time$|^timetz$/i.test(scalar) ? text.slice(11, 19) : text;
}

/** A custom scalar says nothing of its values, so they are guessed from its name, and else from the field's. */
function guessedValue(type: GraphQLLeafType, words: string, owner: string, occasion: Occasion): unknown {
  const { chance } = occasion;
  if (isEnumType(type)) {
    const current = type.getValues().filter(({ deprecationReason }) => !deprecationReason);
    return chance.pick(current.length > 0 ? current : type.getValues()).name;
  }
  const kind = wordsOf(type.name.replace(/^AWS/, ""));
  if (kind === "boolean") return chance.random() < 0.5;
  if (
    /\b(date|datetime|time|timestamp|timestamptz|timetz|instant)$/.test(kind) ||
    (kind === "string" && /\b(at|date|on)$/.test(words))
  )
    return timeAs(type.name, believableTime(words, "datetime")(occasion));
  const isWhole = /\b(int|integer|long|short|bigint|smallint)$/.test(kind);
  if (isWhole || /\b(float|double|decimal|numeric|money|number)$/.test(kind)) {
    const [least, most, places] = usualRange(words);
    const unit = isWhole ? 1 : 10 ** places;
    const number = chance.between(least * unit, most * unit) / unit;
    return /^big |decimal|money/.test(kind) ? String(number) : number;
  }
  if (/\b(json|jsonb|object|map|any)\b/.test(kind) && !kind.endsWith("id"))
    return /^AWS|string$/i.test(type.name)
      ? "{}"
      : { [chance.faker.word.noun()]: chance.faker.word.adjective() };

  const { faker } = chance;
  if (kind === "id") return faker.string.uuid();
  if (kind === "git object id") return faker.git.commitSha();
  if (kind === "html") return `<p>${faker.lorem.sentence()}</p>`;
  const text = (SCALAR_SAMPLES.get(kind.replace(/ address$| /g, "")) ?? believableText(words, owner))(
    faker,
    occasion,
  );
  return /\bur[il]$/.test(kind) && !text.startsWith("https:") ? url(faker, occasion) : text;
}
