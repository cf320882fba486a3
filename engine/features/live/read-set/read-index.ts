import type { Write } from "../../../store/feed.ts";
import { bytesOfReads, usesAny, type Read, type ReadSet, type Use } from "./read-set.ts";
import { RegionIndex, type Filed } from "./region-index.ts";

/** Past so many bytes in all, there is room only for small read sets. */
const CAPACITY = 128 * 1024 * 1024;
const SMALL_BYTES = 4096;

interface Entry<Reader> {
  readonly reader: Reader;
  readonly read: Read;
}

/** The read sets of live queries, or of cached results. It finds the readers whom a write concerns. */
export class ReadIndex<Reader> {
  readonly #tables = new Map<string, RegionIndex<Entry<Reader>>>();
  readonly #filed = new Map<Reader, Filed<Entry<Reader>>[]>();
  readonly #readingEverything = new Set<Reader>();
  readonly #capacity: number;
  #bytes = 0;

  constructor(capacity = CAPACITY) {
    this.#capacity = capacity;
  }

  hasRoomFor(reads: ReadSet): boolean {
    const bytes = bytesOfReads(reads);
    return bytes <= SMALL_BYTES || this.#bytes + bytes <= this.#capacity;
  }

  /** Takes the place of the reader's earlier set. */
  set(reader: Reader, reads: ReadSet): void {
    this.delete(reader);
    if (reads === "everything") return void this.#readingEverything.add(reader);
    const file = (read: Read): Filed<Entry<Reader>> => {
      if (!this.#tables.has(read.table)) this.#tables.set(read.table, new RegionIndex());
      return this.#tables.get(read.table)!.add(read.region, { reader, read });
    };
    this.#filed.set(reader, reads.map(file));
    this.#bytes += bytesOfReads(reads);
  }

  delete(reader: Reader): void {
    for (const filed of this.#filed.get(reader) ?? []) {
      const { read } = filed.item;
      this.#tables.get(read.table)!.remove(filed);
      this.#bytes -= bytesOfReads([read]);
    }
    this.#filed.delete(reader);
    this.#readingEverything.delete(reader);
  }

  /** Whether some read set names the table. */
  reads(table: string): boolean {
    return Boolean(this.#tables.get(table)?.all.size);
  }

  /** Those whose results the writes may have changed or, with `deciding`, whose read sets. */
  concerned(writes: readonly Write[], by: Use = "any"): Set<Reader> {
    const readers = new Set(writes.length > 0 ? this.#readingEverything : []);
    for (const { table, columns, rows } of writes) {
      const index = this.#tables.get(table);
      if (!index) continue;
      const note = ({ reader, read }: Entry<Reader>): void => {
        if (usesAny(read, columns, by)) readers.add(reader);
      };
      if (rows) for (const row of rows) index.visit(row, note);
      else for (const { item } of index.all) note(item);
    }
    return readers;
  }
}
