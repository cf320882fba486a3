import { didYouMean } from "../../../schema/did-you-mean.ts";
import { unavailable } from "../../base/engine-error.ts";
import { fieldTitle } from "../migrate/obstacles.ts";
import type { ColumnRecord, ModelRecord, TableRecord, UniqueRecord } from "../migrate/record.ts";
import type { Catalog, CatalogTable } from "./catalog.ts";

/** Something that the schema needs, and an adopted database does not have. */
export type MissingPart = {
  /** For an index of any kind, it is the table with that index alone. */
  readonly table: TableRecord;
  readonly title: string;
  /** What may have been meant instead, as a sentence. */
  readonly hint?: string;
} & (
  | { readonly kind: "table" | "search" | "index" }
  | { readonly kind: "column"; readonly column: ColumnRecord; readonly actual: CatalogTable }
  | { readonly kind: "unique"; readonly unique: UniqueRecord; readonly actual: CatalogTable }
);

const LINKS_HINT = " If the links have a table, declare its type and name that with @relation(through:).";

/** The indexes of a table without a key count only `withKeyless`, since it can be served without them. */
export function findMissingParts(record: ModelRecord, catalog: Catalog, withKeyless = false): MissingPart[] {
  const obstacle = (table: string, column?: string): string | undefined => {
    const cause = catalog.obstacleTo?.(table, column);
    return cause && ` It is there, but cannot be read: ${cause}.`;
  };
  return record.tables.flatMap((table): MissingPart[] => {
    const actual = catalog.table(table.name);
    if (!actual) {
      const hint =
        obstacle(table.name) ?? (table.type ? didYouMean(table.name, catalog.tableNames()) : LINKS_HINT);
      return [{ kind: "table", table, title: `the table ${table.name}`, hint }];
    }

    const names = actual.columns.map(({ name }) => name);
    const numbered = numberedKey(table, actual, catalog);
    const columns = table.columns
      .filter(({ name }) => !hasColumn(catalog, actual, name) && name !== numbered)
      .map((column): MissingPart => {
        const title = `the column ${actual.name}.${column.name}, for ${fieldTitle(record, table, [column.name])}`;
        const hint = obstacle(table.name, column.name) ?? didYouMean(column.name, names);
        return { kind: "column", table, column, actual, title, hint };
      });
    return actual.key.length === 0 && !withKeyless
      ? columns
      : [...columns, ...missingIndexes(record, table, actual, catalog)];
  });
}

/** Throws if an adopted database lacks a table, a column, or an index of one of the kinds that it cannot do without. */
export function refuseMissingParts(
  record: ModelRecord,
  catalog: Catalog,
  needed: { readonly [Kind in "unique" | "search"]: boolean },
): void {
  const stopsOpening = { table: true, column: true, index: false, ...needed };
  const parts = findMissingParts(record, catalog).filter(({ kind }) => stopsOpening[kind]);
  if (parts.length === 0) return;
  const lines = [
    record.tables.some(({ name }) => catalog.table(name))
      ? "SDLite did not make this database, and so does not change it on opening. It lacks:"
      : "This database has none of the schema's tables, and may be another program's. Nothing was changed. It lacks:",
    ...parts.map(({ title, hint = "" }) => `  - ${title}.${hint}`),
    "Check --db, name what is there with @db(name:), or add what is missing with the migrate command.",
  ];
  throw unavailable(lines.join("\n"));
}

/**
 * A view, or a table without a key, has its rows numbered under the name of a key that it has no column for.
 * A table with a key does so only under the name `rowid`.
 */
export function numberedKey(
  { key }: TableRecord,
  actual: CatalogTable,
  catalog: Catalog,
): string | undefined {
  const [name, ...others] = key;
  if (name === undefined || others.length > 0) return undefined;
  if (actual.key.length > 0 && !(actual.hasRowid && /^rowid(_\d+)?$/.test(name))) return undefined;
  return hasColumn(catalog, actual, name) ? undefined : name;
}

export function hasColumn(catalog: Catalog, { columns }: CatalogTable, name: string): boolean {
  return columns.some((column) => catalog.sameName(column.name, name));
}

function missingIndexes(
  record: ModelRecord,
  table: TableRecord,
  actual: CatalogTable,
  catalog: Catalog,
): MissingPart[] {
  const only = (part: Partial<TableRecord>): TableRecord => ({
    ...table,
    uniques: [],
    indexes: [],
    searched: [],
    ...part,
  });
  const title = (what: string, columns: readonly string[]): string =>
    `${what} for ${fieldTitle(record, table, columns)}`;

  // Any index that starts with the same columns will do. The key at the end of ours only breaks ties.
  const isIndexed = (columns: readonly string[]): boolean =>
    [actual.key, ...actual.indexes].some((own) =>
      columns.every(
        (name, at) => catalog.sameName(own[at] ?? "", name) || (at > 0 && table.key.includes(name)),
      ),
    );

  const parts: MissingPart[] = [];
  for (const unique of table.uniques)
    if (!isUnique(record, table, unique, actual, catalog))
      parts.push({
        kind: "unique",
        table: only({ uniques: [unique] }),
        unique,
        actual,
        title: title("a unique index", unique.columns),
      });
  if (table.searched.length > 0)
    parts.push({
      kind: "search",
      table: only({ searched: table.searched }),
      title: title("a search index", table.searched),
    });
  for (const index of table.indexes)
    if (!isIndexed(index.columns))
      parts.push({
        kind: "index",
        table: only({ indexes: [index] }),
        title: title("an index", index.columns),
      });
  return parts.filter((part) => !catalog.hasOwnIndexes(part.table));
}

/** Columns are unique together if some of them already are: a unique `email` makes `(email, name)` unique too. */
function isUnique(
  { relations }: ModelRecord,
  table: TableRecord,
  unique: UniqueRecord,
  actual: CatalogTable,
  catalog: Catalog,
): boolean {
  const areAmong = (columns: readonly string[]): boolean =>
    columns.every((name) => unique.columns.some((each) => catalog.sameName(each, name)));
  // A one-to-one needs no index: when a row takes a partner, the engine unlinks the row that had it.
  const isOneToOne = relations.some(
    ({ kind, table: name, sides }) =>
      kind === "one-to-one" && name === table.name && areAmong(sides[1].columns),
  );
  // With soft delete, an index on only some rows is taken to be one on those that are not deleted.
  const isIndexed = actual.uniques.some(
    ({ columns, ignoreCase, partial }) =>
      areAmong(columns) && (ignoreCase || !unique.ignoreCase) && (!partial || table.deletedAt !== undefined),
  );
  return isOneToOne || isIndexed || (actual.key.length > 0 && areAmong(actual.key));
}
