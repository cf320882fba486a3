import { sql } from "../../../sql/sql.ts";
import type { Connection } from "./connection.ts";

export const DATA_VERSION = sql`pragma data_version`;
const TOTAL_CHANGES = sql`select total_changes()`;
const HAS_TRIGGERS = sql`select exists (select 1 from sqlite_schema where type = 'trigger' and name not glob '_sdlite*')`;

/** Tells when a database has been written by another connection, or may have been by a trigger of its user's. */
export class OutsideVersion {
  readonly #connection: Connection;
  readonly #shared: boolean;
  readonly #adopted: boolean;
  #known: unknown;
  #hasTriggers = false;

  /** What the triggers of an adopted database write is known from its catalog. */
  constructor(connection: Connection, { shared, adopted }: { shared: boolean; adopted: boolean }) {
    this.#connection = connection;
    this.#shared = shared;
    this.#adopted = adopted;
  }

  read(): unknown {
    const connection = this.#connection;
    const version = this.#shared ? connection.value(DATA_VERSION) : 0;
    if (version !== this.#known) {
      this.#hasTriggers = !this.#adopted && Boolean(connection.value(HAS_TRIGGERS));
      this.#known = version;
    }
    return this.#hasTriggers ? `${String(version)} ${String(connection.value(TOTAL_CHANGES))}` : version;
  }
}
