import type { EncodedResult } from "../../base/result.ts";
import type { Write } from "../../store/feed.ts";
import { ReadIndex } from "../live/read-set/read-index.ts";
import { bytesOfReads, type ReadSet } from "../live/read-set/read-set.ts";

/** A rough count of the bytes that keeping a result takes. */
const BYTES_OF_ENTRY = 400;
/** No one result may push out more than this share of the others. */
const LARGEST_SHARE = 1 / 8;

interface Entry {
  readonly key: string;
  /** Absent after a write that left the read set as it was. Running the query then costs less than finding that again. */
  result: EncodedResult | undefined;
  /** Those of all but the result. */
  readonly bytes: number;
  /** Whether it was asked for since it last came up for eviction. */
  used: boolean;
}

/** Results with their read sets, up to a size. The oldest goes first, with a second chance if it has been used. */
export class CachedResults {
  bytes = 0;
  /** How many entries have a result. */
  filled = 0;
  readonly #capacity: number;
  readonly #entries = new Map<string, Entry>();
  #index = new ReadIndex<Entry>();

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get size(): number {
    return this.#entries.size;
  }

  has(key: string): boolean {
    return this.#entries.has(key);
  }

  get(key: string): EncodedResult | undefined {
    const entry = this.#entries.get(key);
    if (entry) entry.used = true;
    return entry?.result;
  }

  /** Whether the result is small enough, its read set aside. */
  admits({ body }: EncodedResult): boolean {
    return body.length <= this.#capacity * LARGEST_SHARE;
  }

  set(key: string, result: EncodedResult, reads: ReadSet): void {
    const bytes = BYTES_OF_ENTRY + 2 * key.length + bytesOfReads(reads);
    if (bytes + bytesOf(result) > this.#capacity || this.#entries.has(key)) return;

    this.#makeRoom(bytes + bytesOf(result));
    const entry: Entry = { key, result: undefined, bytes, used: false };
    this.#entries.set(key, entry);
    this.#index.set(entry, reads);
    this.bytes += bytes;
    this.#fill(entry, result);
  }

  /** Keeps a new result under the read set of the last one. False where that read set is gone. */
  refill(key: string, result: EncodedResult): boolean {
    if (this.#entries.has(key)) this.#makeRoom(bytesOf(result));
    const entry = this.#entries.get(key);
    if (entry) this.#fill(entry, result);
    return entry !== undefined;
  }

  reads(table: string): boolean {
    return this.#index.reads(table);
  }

  /** Drops the results that the writes may have changed, and the read sets that they may have changed. */
  invalidate(writes: readonly Write[]): void {
    for (const entry of this.#index.concerned(writes, "deciding")) this.#drop(entry);
    for (const entry of this.#index.concerned(writes)) this.#fill(entry, undefined);
  }

  clear(): void {
    this.#entries.clear();
    this.#index = new ReadIndex();
    this.bytes = this.filled = 0;
  }

  #fill(entry: Entry, result: EncodedResult | undefined): void {
    this.bytes += bytesOf(result) - bytesOf(entry.result);
    this.filled += (result ? 1 : 0) - (entry.result ? 1 : 0);
    entry.result = result;
  }

  /** Frees a little more than is needed, since finding a map's oldest entry is slow after many deletions. */
  #makeRoom(needed: number): void {
    if (this.bytes + needed <= this.#capacity) return;
    for (const entry of this.#entries.values()) {
      if (this.bytes + needed <= this.#capacity * 0.98) return;
      if (entry.used) {
        entry.used = false;
        this.#entries.delete(entry.key);
        this.#entries.set(entry.key, entry);
      } else this.#drop(entry);
    }
  }

  #drop(entry: Entry): void {
    this.#fill(entry, undefined);
    this.#entries.delete(entry.key);
    this.#index.delete(entry);
    this.bytes -= entry.bytes;
  }
}

function bytesOf(result: EncodedResult | undefined): number {
  return result ? result.body.length * (typeof result.body === "string" ? 2 : 1) : 0;
}
