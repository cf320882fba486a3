import type { Storage } from "./storages.ts";

/** What `@db(format:)` says: how another program's column spells its values. */
export type StoredFormat = TimeFormat | BooleanFormat | { readonly kind: "uuid" };
export type TimeFormat = Pattern | Count;

/** Text such as `yyyy-MM-dd HH:mm:ss[.SSSSSS]`. */
export interface Pattern {
  readonly kind: "pattern";
  /** Each is a field such as `yyyy`, a character that stands for itself, or a bracket around an optional part. */
  readonly tokens: readonly string[];
}

/** A number of units since an epoch, such as `milliseconds`, or `fractional seconds since 2001-01-01`. */
export interface Count {
  readonly kind: "count";
  /** In nanoseconds. */
  readonly unit: bigint;
  /** In nanoseconds since 1970. */
  readonly epoch: bigint;
  readonly fractional: boolean;
}

/** The two spellings, such as `t/f`. */
export interface BooleanFormat {
  readonly kind: "boolean";
  readonly yes: string;
  readonly no: string;
}

export const UUID_DIGITS = "32 digits";

const UNITS: Readonly<Record<string, bigint>> = {
  days: 86_400_000_000_000n,
  seconds: 1_000_000_000n,
  milliseconds: 1_000_000n,
  microseconds: 1000n,
  ticks: 100n,
  nanoseconds: 1n,
};
const COUNT = new RegExp(
  `^(fractional )?(${Object.keys(UNITS).join("|")})(?: since (\\d{4}-\\d\\d-\\d\\d))?$`,
);
/** Noon on 24 November 4714 BC. */
const JULIAN_EPOCH = -210_866_760_000n * 1_000_000_000n;
const TOKEN = /yyyy|MM|dd|HH|mm|ss|S{1,9}|XXX|UTC|[TZ]|[^\p{L}']/gu;

const TIME_EXAMPLES = '"yyyy-MM-dd HH:mm:ss", "yyyyMMdd", "milliseconds" or "seconds since 2001-01-01"';
const EXAMPLES: Partial<Record<Storage, string>> = {
  datetime: TIME_EXAMPLES,
  date: TIME_EXAMPLES,
  time: '"HH:mm:ss.SSSSSS" or "seconds"',
  boolean: '"t/f" or "1/0"',
  text: `"${UUID_DIGITS}", for a UUID without hyphens`,
};

/** Undefined if the text is no format for values of that storage. */
export function storedFormat(text: string, storage: Storage): StoredFormat | undefined {
  if (storage === "text") return text === UUID_DIGITS ? { kind: "uuid" } : undefined;
  if (storage === "boolean") {
    const [, yes, no] = /^([^/]+)\/([^/]+)$/.exec(text) ?? [];
    return yes && no && yes.toLowerCase() !== no.toLowerCase() ? { kind: "boolean", yes, no } : undefined;
  }
  const format = EXAMPLES[storage] && timeFormat(text);
  if (!format || format.kind === "count") return format || undefined;
  const needed = storage === "time" ? ["HH", "mm"] : ["yyyy", "MM", "dd"];
  return needed.every((token) => format.tokens.includes(token)) ? format : undefined;
}

export function timeFormat(text: string): TimeFormat | undefined {
  if (text === "julian days")
    return { kind: "count", unit: UNITS.days!, epoch: JULIAN_EPOCH, fractional: true };
  const [, fractional, unit, since = "1970-01-01"] = COUNT.exec(text) ?? [];
  if (!unit) return patternOf(text.replaceAll("'T'", "T").replaceAll("'Z'", "Z"));
  const epoch = Date.parse(since);
  if (Number.isNaN(epoch)) return undefined;
  return { kind: "count", unit: UNITS[unit]!, epoch: BigInt(epoch) * 1_000_000n, fractional: !!fractional };
}

/** Some formats for a storage, for messages. Undefined if it has none. */
export function formatExamples(storage: Storage): string | undefined {
  return EXAMPLES[storage];
}

function patternOf(text: string): Pattern | undefined {
  const tokens: string[] = text.match(TOKEN) ?? [];
  const fields = tokens.filter((token) => /^[yMdHmsSX]/.test(token)).map((token) => token[0]);
  let depth = 0;
  for (const token of tokens) {
    depth += Number(token === "[") - Number(token === "]");
    if (depth < 0) return undefined;
  }
  const isSound = tokens.join("") === text && depth === 0 && new Set(fields).size === fields.length;
  return isSound ? { kind: "pattern", tokens } : undefined;
}
