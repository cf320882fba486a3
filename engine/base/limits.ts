import { EngineError } from "./engine-error.ts";

const MEGABYTE = 1024 * 1024;

export const DEFAULT_LIMITS = {
  maxBody: 32 * MEGABYTE,
  maxDocument: 4 * MEGABYTE,
  maxTokens: 250_000,
  maxValues: 2_000_000,
  maxFilterDepth: 100,
  maxDepth: 50,
  maxFields: 20_000,
  timeout: 10_000,
  maxResponse: 128 * MEGABYTE,
  maxSubscriptions: 20_000,
  subscriptionMemory: 64 * MEGABYTE,
  hookTimeout: 1000,
  hookMemory: 64 * MEGABYTE,
  effectTimeout: 300_000,
  fetchTimeout: 10_000,
  maxFetch: 8 * MEGABYTE,
};

/** Sizes are in bytes, and times in milliseconds. */
export type Limits = Readonly<typeof DEFAULT_LIMITS>;

export function limitsOf(options: Partial<Limits>): Limits {
  const entries = Object.entries(DEFAULT_LIMITS).map(([name, fallback]) => [
    name,
    options[name as keyof Limits] ?? fallback,
  ]);
  return Object.fromEntries(entries) as Limits;
}

const EXCESSES = {
  maxBody: (limit) => `The request body is larger than ${limit} bytes (--max-body).`,
  maxDocument: (limit) =>
    `The document is longer than ${limit} characters (--max-document). Send long values as variables.`,
  maxTokens: (limit) =>
    `The document has more than ${limit} tokens or lines (--max-tokens). Send its rows as variables.`,
  maxValues: (limit) =>
    `The request's JSON has more than ${limit} values (--max-values). Send the rows in several requests.`,
  maxFilterDepth: (limit) => `A filter goes through more than ${limit} relations (--max-filter-depth).`,
  maxDepth: (limit) => `The operation is nested more than ${limit} relations deep (--max-depth).`,
  maxFields: (limit) =>
    `The operation has more than ${limit} fields, with fragments expanded (--max-fields).`,
  timeout: (limit) => `The operation ran for longer than ${limit} ms (--timeout).`,
  maxResponse: (limit) => `The response is larger than ${limit} bytes (--max-response). Ask for fewer rows.`,
  maxSubscriptions: (limit) =>
    `This caller has ${limit} subscriptions open, and may open no more (--max-subscriptions).`,
  subscriptionMemory: (limit) =>
    `This caller's subscriptions hold more than ${limit} bytes (--subscription-memory). Select less, or open fewer.`,
} satisfies Partial<Record<keyof Limits, (limit: number) => string>>;

export function limitExceeded(limits: Limits, name: keyof typeof EXCESSES): EngineError {
  return new EngineError("LIMIT_EXCEEDED", EXCESSES[name](limits[name]));
}

export function tooComplex(): EngineError {
  return new EngineError(
    "LIMIT_EXCEEDED",
    "The operation is too complex for one statement. Split it, or use `in` for a long `or`.",
  );
}

/** What one operation may still use, of time and of response. */
export class Budget {
  readonly limits: Limits;
  /** Whose share the operation takes. The host program has none. */
  readonly callerId: string | undefined;
  deadline: number;
  #bytes = 0;

  /** An operation within another ends when that one must. */
  constructor(limits: Limits, outer?: Budget, callerId = outer?.callerId) {
    this.limits = limits;
    this.callerId = callerId;
    this.deadline = outer?.deadline ?? Date.now() + limits.timeout;
  }

  /** The bytes of response that have been counted so far. */
  get spent(): number {
    return this.#bytes;
  }

  /** Gives back time that went to others' work, such as reading a deleted row for its subscribers. */
  extend(milliseconds: number): void {
    this.deadline += milliseconds;
  }

  /** Counts bytes toward the response. Throws once either limit is passed. */
  spend(bytes: number): void {
    this.#bytes += bytes;
    this.foresee(0);
  }

  /** Throws if time is up, or if the response has no room for this many more bytes. */
  foresee(bytes: number, now = Date.now()): void {
    if (this.#bytes + bytes > this.limits.maxResponse) throw limitExceeded(this.limits, "maxResponse");
    if (now > this.deadline) throw limitExceeded(this.limits, "timeout");
  }
}
