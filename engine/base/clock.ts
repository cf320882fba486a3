import { badInput } from "./engine-error.ts";
import { secureRandom, seededRandom } from "./random.ts";
import { inUtcByDefault } from "./time-zone.ts";
import { uuidV7 } from "./uuid.ts";

/** A `Date`, milliseconds since 1970, or ISO 8601 text. */
export type Time = Date | number | string;

export interface ClockOptions {
  /** The time that writes are stamped with, or a function that gives it. */
  readonly now?: Time | (() => Time) | undefined;
  /** Makes generated ids and `ctx.random` the same on every run. For tests only: they can then be guessed. */
  readonly randomSeed?: number | undefined;
}

/** Repeatable ids count milliseconds from here, which puts them after those of seeded rows. */
const FIRST_ID_TIME = Date.UTC(2026, 0, 1);
const REPEATABLE_ID = /^([\da-f]{8})-([\da-f]{4})-7000-8/;
const MOST_IDS = 2 ** 26;

/** Engines of one process may share a database, so those on the real time count together. */
const REAL_TIME = { last: 0 };

/** All that makes one run of an engine differ from the next: the time, new ids, and chance. */
export class Clock {
  readonly #options: ClockOptions;
  readonly #distinct: { last: number };
  #ids = 0;
  #draws = 0;

  constructor(options: ClockOptions) {
    this.#options = options;
    this.#distinct = options.now === undefined ? REAL_TIME : { last: -Infinity };
  }

  now(): number {
    const { now } = this.#options;
    if (now === undefined) return Date.now();
    const time = millisecondsOf(typeof now === "function" ? now() : now);
    if (time !== undefined) return time;
    throw badInput(
      '"now" must give a Date, milliseconds since 1970, or text such as "2030-01-31T12:00:00Z".',
    );
  }

  /** The time, moved on where need be so that no two calls give the same. */
  distinctNow(): number {
    return (this.#distinct.last = Math.max(this.now(), this.#distinct.last + 1));
  }

  /** A UUIDv7 that is greater than the last. */
  readonly uuid = (): string => {
    const { randomSeed } = this.#options;
    if (randomSeed === undefined) return uuidV7();
    const stamp = (FIRST_ID_TIME + ++this.#ids).toString(16).padStart(12, "0");
    const random = seededRandom(randomSeed, stamp);
    const hex = Array.from({ length: 15 }, () => Math.floor(random() * 16).toString(16)).join("");
    return `${stamp.slice(0, 8)}-${stamp.slice(8)}-7000-8${hex.slice(0, 3)}-${hex.slice(3)}`;
  };

  readonly random = (): number => {
    const { randomSeed } = this.#options;
    return randomSeed === undefined ? secureRandom() : seededRandom(randomSeed, this.#draws++)();
  };

  /** Goes on after a key that an earlier run with a seed has stored, so that it is not made again. */
  continueAfter(key: unknown): void {
    const [, high, low] = REPEATABLE_ID.exec(String(key)) ?? [];
    const count = parseInt(`${high}${low}`, 16) - FIRST_ID_TIME;
    if (count > this.#ids && count < MOST_IDS) this.#ids = count;
  }

  /** A clock that goes on from where this one is, on its own. */
  fork(): Clock {
    const copy = new Clock(this.#options);
    copy.#ids = this.#ids;
    copy.#draws = this.#draws;
    copy.#distinct.last = this.#distinct.last;
    return copy;
  }
}

/** Undefined for what is not a time. Text without a zone is in UTC, so that it means the same on every machine. */
export function millisecondsOf(time: unknown): number | undefined {
  // A test runner's `Date` may be another class than ours.
  const isDate = Object.prototype.toString.call(time) === "[object Date]";
  const isText = typeof time === "string" && /^\d{4}-\d\d-\d\d/.test(time);
  if (!isDate && !isText && typeof time !== "number") return undefined;
  const date = new Date(isText ? inUtcByDefault(time) : (time as Time));
  return date.getUTCFullYear() >= 0 && date.getUTCFullYear() <= 9999 ? date.getTime() : undefined;
}
