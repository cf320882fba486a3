import type { Entries } from "../../base/is-object.ts";

/** What is known of one row. Whatever `values` lacks is filled in when it is read. */
export interface Row {
  /** The key, as text. */
  readonly id: string;
  /** A row that is `asked` was made for a look-up by name, and is in no list. */
  readonly origin: "seeded" | "asked" | "loaded" | "created";
  /** An object here has `__typename`. A related row is such an object with its key alone. */
  readonly values: Entries;
  /** A deleted row is kept, so that what refers to it can tell. */
  readonly deleted?: boolean;
}

// Two notes about a relation are kept among a row's `values`, under names that no field can have.

/** Set to true where the relation was given, so that no other row is filled in as its partner. */
export const loadedNote = (field: string): string => `${field} loaded`;

/** Holds the `Beside` of a connection. */
export const besideNote = (field: string): string => `${field} beside`;

export interface Table {
  readonly rows: Map<string, Row>;
  /** The rows that it began with. Relations are filled from these, so that later writes leave them as they were. */
  readonly first: string[];
  readonly seeded: boolean;
}

/** The tables that have been loaded or written. A copy costs nothing until one side writes. */
export class Tables {
  #tables: Map<string, Table>;
  /** Those that no copy shares. */
  readonly #own = new Set<Table>();

  constructor(tables: Iterable<readonly [string, Table]> = []) {
    this.#tables = new Map(tables);
  }

  get all(): ReadonlyMap<string, Table> {
    return this.#tables;
  }

  /** A table to write to. `start` gives it where there is none yet. */
  writable(name: string, start: () => Table): Table {
    const table = this.#tables.get(name) ?? start();
    if (this.#own.has(table)) return table;
    const copy = { ...table, rows: new Map(table.rows), first: [...table.first] };
    this.#tables.set(name, copy);
    this.#own.add(copy);
    return copy;
  }

  copy(): Tables {
    this.#own.clear();
    return new Tables(this.#tables);
  }

  /** Goes back to an earlier copy. */
  restore(earlier: Tables): void {
    this.#own.clear();
    this.#tables = new Map(earlier.#tables);
  }
}
