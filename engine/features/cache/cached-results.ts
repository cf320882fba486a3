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
  readonly result: EncodedResult;
  readonly bytes: number;
  /** Whether it was asked for since it last came up for eviction. */
  used: boolean;
}

/** Results with their read sets, up to a size. The oldest goes first, with a second chance if it has been used. */
export class CachedResults {
  bytes = 0;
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
    const bytesOfBody = result.body.length * (typeof result.body === "string" ? 2 : 1);
    const bytes = BYTES_OF_ENTRY + 2 * key.length + bytesOfBody + bytesOfReads(reads);
    if (bytes > this.#capacity || this.#entries.has(key)) return;

    if (this.bytes + bytes > this.#capacity) this.#evict(bytes);
    const entry = { key, result, bytes, used: false };
    this.#entries.set(key, entry);
    this.#index.set(entry, reads);
    this.bytes += bytes;
  }

  reads(table: string): boolean {
    return this.#index.reads(table);
  }

  /** Drops the results that the writes may have changed. */
  invalidate(writes: readonly Write[]): void {
    for (const entry of this.#index.concerned(writes)) this.#drop(entry);
  }

  clear(): void {
    this.#entries.clear();
    this.#index = new ReadIndex();
    this.bytes = 0;
  }

  /** Frees a little more than is needed, since finding a map's oldest entry is slow after many deletions. */
  #evict(needed: number): void {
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
    this.#entries.delete(entry.key);
    this.#index.delete(entry);
    this.bytes -= entry.bytes;
  }
}
