import { EngineError } from "./engine-error.ts";

const MEGABYTE = 1024 * 1024;

export const DEFAULT_LIMITS = {
  maxBody: 32 * MEGABYTE,
  maxFilterDepth: 100,
  maxDepth: 50,
  maxFields: 20_000,
  timeout: 10_000,
  maxResponse: 128 * MEGABYTE,
  hookTimeout: 1000,
  hookMemory: 64 * MEGABYTE,
};

/** Sizes are in bytes, and times in milliseconds. */
export type Limits = Readonly<typeof DEFAULT_LIMITS>;

const EXCESSES = {
  maxBody: (limit) => `The request body is larger than ${limit} bytes (--max-body).`,
  maxFilterDepth: (limit) => `A filter goes through more than ${limit} relations (--max-filter-depth).`,
  maxDepth: (limit) => `The operation is nested more than ${limit} relations deep (--max-depth).`,
  maxFields: (limit) =>
    `The operation has more than ${limit} fields, with fragments expanded (--max-fields).`,
  timeout: (limit) => `The operation ran for longer than ${limit} ms (--timeout).`,
  maxResponse: (limit) => `The response is larger than ${limit} bytes (--max-response). Ask for fewer rows.`,
} satisfies Partial<Record<keyof Limits, (limit: number) => string>>;

export function limitExceeded(limits: Limits, name: keyof typeof EXCESSES): EngineError {
  return new EngineError("LIMIT_EXCEEDED", EXCESSES[name](limits[name]));
}

/** What one operation may still use, of time and of response. */
export class Budget {
  readonly limits: Limits;
  deadline: number;
  #bytes = 0;

  /** An operation within another ends when that one must. */
  constructor(limits: Limits, outer?: Budget) {
    this.limits = limits;
    this.deadline = outer?.deadline ?? Date.now() + limits.timeout;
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
  foresee(bytes: number): void {
    if (this.#bytes + bytes > this.limits.maxResponse) throw limitExceeded(this.limits, "maxResponse");
    if (Date.now() > this.deadline) throw limitExceeded(this.limits, "timeout");
  }
}
