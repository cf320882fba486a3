import type { Default, Reference } from "../../../schema/model.ts";

/** What a database says of its own tables, in no dialect's terms. A schema is printed from it. */
export type Catalogue = readonly CatalogueTable[];

export interface CatalogueTable {
  readonly name: string;
  readonly view: boolean;
  readonly columns: readonly CatalogueColumn[];
  /** Empty on a view and on a table without a key. Those are read-only, and get a key named `rowid`. */
  readonly key: readonly string[];
  readonly uniques: readonly { readonly columns: readonly string[]; readonly ignoreCase: boolean }[];
  readonly foreignKeys: readonly CatalogueForeignKey[];
}

export interface CatalogueColumn {
  readonly name: string;
  /** The name of a built-in scalar. */
  readonly scalar: string;
  readonly list?: boolean | undefined;
  /** Whether it never holds null, and an insert must give a value or use `default`. */
  readonly required: boolean;
  /** As the API spells it. */
  readonly default?: Default | undefined;
  /** Whether the database computes it, so that it cannot be written. */
  readonly generated: boolean;
}

export interface CatalogueForeignKey {
  readonly columns: readonly string[];
  readonly table: string;
  /** The columns of `table` that it points at. */
  readonly targets: readonly string[];
  readonly onDelete: Reference["onDelete"];
  /** Whether some row points at a row that is not there. */
  readonly dangling?: boolean | undefined;
}
