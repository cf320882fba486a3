import type { StoredType } from "../../../schema/model.ts";
import { keyText, type RowKey } from "../../api/keys.ts";
import type { Write } from "../../store/feed.ts";

/** Past so many row images, a transaction's writes to a table count as writes to all of it. */
const MAX_IMAGES = 1000;

export interface RowName {
  readonly type: StoredType;
  readonly key: RowKey;
}

export interface Change extends RowName {
  readonly action: "created" | "updated" | "deleted";
  /** Set where only the row's links changed: the rows that joined it or left it. */
  causes?: RowName[] | undefined;
}

/** What a transaction has done, as seen from outside it: a row that is created and then updated was created. */
export class Changes {
  /** Every table written, link tables included. */
  readonly tables = new Set<string>();
  /** The writes to each table. It has none for a table that was written without row images. */
  #writes: Map<string, { writes: Write[]; images: number }> | undefined;
  readonly #all = new Set<Change>();
  readonly #latest = new Map<string, Change>();
  readonly #inserted = new Set<string>();

  /** A restored row is `created` too, but not `inserted`. */
  record(change: Change, inserted = false): void {
    const id = identity(change.type, change.key);
    if (inserted) this.#inserted.add(id);
    const earlier = this.#latest.get(id);
    if (earlier && change.action === "updated") {
      if (change.causes) for (const cause of change.causes) earlier.causes?.push(cause);
      else earlier.causes = undefined;
      return;
    }

    if (earlier && change.action === "deleted") {
      this.#all.delete(earlier);
      if (earlier.action === "created") return void this.#latest.delete(id);
    }
    this.#all.add(change);
    this.#latest.set(id, change);
  }

  /** Notes a statement that wrote to a table, with what it did where that is known. */
  wrote(table: string, write?: Write): void {
    if (write && !this.tables.has(table)) (this.#writes ??= new Map()).set(table, { writes: [], images: 0 });
    this.tables.add(table);
    const known = this.#writes?.get(table);
    if (!known) return;
    known.images += write?.rows?.length ?? 1;
    if (write && known.images <= MAX_IMAGES) known.writes.push(write);
    else this.#writes!.delete(table);
  }

  /** Whether a further write to the table is worth describing. */
  isDescribed(table: string): boolean {
    return !this.tables.has(table) || this.#writes?.has(table) === true;
  }

  /** The tables, with the writes to them as far as those are known. */
  written(): { tables: string[]; writes: Write[] | undefined } {
    const writes = this.#writes && [...this.#writes.values()].flatMap((known) => known.writes);
    return { tables: [...this.tables], writes };
  }

  /** Whether these writes made the row, and it is still there. */
  isNew(type: StoredType, key: RowKey): boolean {
    const id = identity(type, key);
    return this.#inserted.has(id) && this.#latest.get(id)?.action === "created";
  }

  /** Whether the row was created and then deleted again. */
  cameAndWent(type: StoredType, key: RowKey): boolean {
    return this.#inserted.has(identity(type, key)) && !this.isNew(type, key);
  }

  /** Takes in the changes of a part of the transaction that has succeeded. */
  absorb(part: Changes): void {
    for (const change of part.#all) this.record(change);
    for (const table of part.tables)
      for (const write of part.#writes?.get(table)?.writes ?? [undefined]) this.wrote(table, write);
  }

  /** In the order in which they were made. */
  list(): Change[] {
    return [...this.#all];
  }
}

export function identity(type: StoredType, key: RowKey): string {
  return type.name + keyText(key);
}
