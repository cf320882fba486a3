import type { Storage } from "../../../../schema/model.ts";
import { toBase64 } from "../../../base/base64.ts";
import { literal, sql, type Sql } from "../../../sql/sql.ts";
import { STORAGES } from "../dialect/storages.ts";
import type { Connection } from "../driver/connection.ts";
import { uuidV7 } from "../../../base/uuid.ts";
import type { Conversion } from "../../migrate/conversion.ts";

/** Told what becomes of each value that is converted. `row` is the row's key, as text. */
export interface Witness {
  failed(row: string, cause: string): void;
  lost(part: string): void;
}

const DECODERS: Partial<Record<Storage, (stored: unknown) => unknown>> = {
  boolean: (stored) => stored !== 0,
  json: (stored) => JSON.parse(String(stored)),
  blob: (stored) => toBase64(stored as Uint8Array),
};

/** Lets a migration's statements call its conversions, so that no table is ever held in memory. */
export class Converter {
  readonly #conversions: { convert: Conversion; from: Storage; to: Storage }[] = [];
  readonly #newKeys = new Map<string, string>();
  witness: Witness | undefined;

  constructor({ driver }: Connection) {
    driver.define("sdlite_convert", 3, false, (slot, value, row) =>
      this.#convert(slot as number, value, row),
    );
    driver.define("sdlite_new_key", 2, false, (table, row) =>
      this.#newKey(`${String(table)} ${String(row)}`),
    );
  }

  converted(value: Sql, convert: Conversion, from: Storage, to: Storage, row: Sql = sql`null`): Sql {
    const slot = this.#conversions.push({ convert, from, to }) - 1;
    // A number crosses into JavaScript and back as a double.
    const argument =
      from === "bigint" ? sql`cast(${value} as text)` : from === "blob" ? sql`cast(${value} as blob)` : value;
    const result = sql`sdlite_convert(${literal(slot)}, ${argument}, ${row})`;
    return STORAGES[to].declared === "INTEGER" ? sql`cast(${result} as integer)` : result;
  }

  /** A UUID for a row. It is the same each time, so that the references to the row get it too. */
  newKey(table: string, row: Sql): Sql {
    return sql`sdlite_new_key(${literal(table)}, ${row})`;
  }

  /** The connection keeps its functions, and they would keep all this. */
  release(): void {
    this.#conversions.length = 0;
    this.#newKeys.clear();
  }

  #convert(slot: number, stored: unknown, row: unknown): unknown {
    if (stored === null) return null;
    const { convert, from, to } = this.#conversions[slot]!;
    const lost = new Set<string>();
    try {
      const value = DECODERS[from] ? DECODERS[from](stored) : stored;
      const result = value === null ? null : convert(value, (part) => lost.add(part));
      for (const part of lost) this.witness?.lost(part);
      return result === null ? null : STORAGES[to].encode(result);
    } catch (error) {
      if (!this.witness) throw error;
      this.witness.failed(String(row), (error as Error).message);
      return null;
    }
  }

  #newKey(row: string): string {
    if (!this.#newKeys.has(row)) this.#newKeys.set(row, uuidV7());
    return this.#newKeys.get(row)!;
  }
}
