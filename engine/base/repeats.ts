import { EngineError } from "./engine-error.ts";

/** Shorter values come to little, however many a statement has. */
export const LONG_VALUE = 1000;
/** What the repeats of long values may come to: so many bytes, and the longest twice more, as one `like` binds it. */
const MAX_REPEATED = 8 * 1024 * 1024;

/**
 * Counts the uses of long values in one statement. The database copies each, so a caller's long variable that stands
 * in thousands of places is refused before it has become gigabytes.
 */
export class Repeats {
  readonly #seen = new Set<unknown>();
  #longest = 0;
  #repeated = 0;

  count(key: unknown, bytes: number): void {
    this.#longest = Math.max(this.#longest, bytes);
    if (this.#seen.has(key)) this.#repeated += bytes;
    else this.#seen.add(key);
    if (this.#repeated <= MAX_REPEATED + 2 * this.#longest) return;
    throw new EngineError(
      "LIMIT_EXCEEDED",
      "The operation repeats more than 8 MB of long values, with each use of a variable counted. Use them fewer times.",
    );
  }
}
