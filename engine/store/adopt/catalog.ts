import type { Default, Reference } from "../../../schema/model.ts";
import type { TableRecord } from "../migrate/record.ts";

/** What a database says of its own tables, in a shape that is the same for every database. */
export interface Catalog<Table extends CatalogTable = CatalogTable> {
  tableNames(): readonly string[];
  /** By the name that a schema gives it. */
  table(name: string): Table | undefined;
  /** Whether two names mean the same table or column to this database. */
  sameName(a: string, b: string): boolean;
  /** Why a table or a column that is there cannot be read. */
  obstacleTo?(table: string, column?: string): string | undefined;
  /** Whether it has the very indexes that the engine makes for a table's uniques, indexes and searched columns. */
  hasOwnIndexes(table: TableRecord): boolean;
}

/** A table or a view. Each database adds to `Column` what it knows, and a `DescribedColumn` is one for a schema. */
export interface CatalogTable<Column extends { readonly name: string } = { readonly name: string }> {
  readonly name: string;
  readonly view: boolean;
  readonly columns: readonly Column[];
  /** Empty on a view and on a table without a key. Those get a key named `rowid`. */
  readonly key: readonly string[];
  /** Whether each row has a number that it can be written by. */
  readonly hasRowid?: boolean | undefined;
  /** The unique indexes on plain columns, but the key's. */
  readonly uniques: readonly CatalogUnique[];
  /** The columns of each index that covers all rows, in order. */
  readonly indexes: readonly (readonly string[])[];
  readonly foreignKeys: readonly CatalogForeignKey[];
}

export interface CatalogUnique {
  readonly columns: readonly string[];
  readonly ignoreCase: boolean;
  /** Whether it covers only some rows. */
  readonly partial?: boolean;
}

/** A column in a schema's terms. */
export interface DescribedColumn {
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
  /** For `@db(format:)`. */
  readonly format?: string | undefined;
  /** What a reader of the schema should know, for a comment. */
  readonly note?: string | undefined;
}

export interface CatalogForeignKey {
  readonly columns: readonly string[];
  readonly table: string;
  /** The columns of `table` that it points at. */
  readonly targets: readonly string[];
  readonly onDelete: Reference["onDelete"];
  /** Whether some row points at a row that is not there. */
  readonly dangling?: boolean | undefined;
}

export interface DescribedTable extends CatalogTable<DescribedColumn> {
  readonly note?: string | undefined;
}

export interface Description {
  readonly tables: readonly DescribedTable[];
  /** A sentence for each table or column that cannot be served. */
  readonly leftOut: readonly string[];
}
