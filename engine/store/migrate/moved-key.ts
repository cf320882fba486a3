import type { Dialect } from "../../sql/dialect.ts";
import { joined, sql } from "../../sql/sql.ts";
import type { Session } from "../session.ts";
import type { Conversion } from "./conversion.ts";
import { columnNamed, type ColumnRecord, type TableRecord } from "./record.ts";

/** A column of an old row that becomes a part of its new key. */
export interface KeySource {
  readonly column: ColumnRecord;
  readonly convert?: Conversion | undefined;
}

/**
 * A key that moves to other fields. A to-one inside an embedded object holds the old key, and is converted out of
 * SQL's reach, so the keys of the target's rows are read beforehand.
 */
export class MovedKey {
  readonly #table: TableRecord;
  readonly #sources: readonly KeySource[];
  readonly #byOldKey = new Map<string, unknown[]>();

  constructor(table: TableRecord, sources: readonly KeySource[]) {
    this.#table = table;
    this.#sources = sources;
  }

  async read(session: Session, dialect: Dialect): Promise<void> {
    const table = this.#table;
    const columns = [
      ...table.key.map((name) => columnNamed(table, name)),
      ...this.#sources.map(({ column }) => column),
    ];
    const values = columns.map(({ name, storage }) => dialect.json(dialect.name(name), storage));
    for (const row of await session.rows(sql`select ${joined(values)} from ${dialect.table(table.name)}`)) {
      const parts = row.map((json) => JSON.parse(json as string) as unknown);
      this.#byOldKey.set(JSON.stringify(parts.slice(0, table.key.length)), parts.slice(table.key.length));
    }
  }

  readonly convert: Conversion = (oldKey, lose) => {
    const parts = this.#byOldKey.get(JSON.stringify([oldKey].flat()));
    if (!parts) {
      lose(`a reference to a ${this.#table.type!.name} that is no longer there`);
      return null;
    }
    const key = this.#sources.map(({ convert }, at) =>
      convert && parts[at] !== null ? convert(parts[at], lose) : parts[at],
    );
    return key.length === 1 ? key[0] : key;
  };
}
