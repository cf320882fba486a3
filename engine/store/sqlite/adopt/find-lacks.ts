import { didYouMean } from "../../../../schema/did-you-mean.ts";
import { sameName } from "../../migrate/match-names.ts";
import { fieldTitle } from "../../migrate/obstacles.ts";
import type { ColumnRecord, ModelRecord, TableRecord, UniqueRecord } from "../../migrate/record.ts";
import { isAsWanted, schemaObjects } from "../migrate/derived-objects.ts";
import { indexes } from "../migrate/definitions.ts";
import { searchIndex } from "../migrate/search-index.ts";
import type { Connection } from "../driver/connection.ts";
import { columnOf, readTable, type Table } from "./tables.ts";

/** Something that the schema needs, and an adopted database does not have. */
export type Lack = { readonly table: TableRecord; readonly title: string } & (
  | { readonly kind: "table" }
  | { readonly kind: "column"; readonly column: ColumnRecord }
  | { readonly kind: "unique"; readonly unique: UniqueRecord }
  | { readonly kind: "search" }
);

/** The database's table for each of the record's that it has. */
export function readTables(connection: Connection, record: ModelRecord): Map<string, Table> {
  return new Map(
    record.tables.flatMap(({ name }) => {
      const table = readTable(connection, name);
      return table ? [[name, table] as const] : [];
    }),
  );
}

export function findLacks(
  connection: Connection,
  record: ModelRecord,
  tables: ReadonlyMap<string, Table>,
): Lack[] {
  const objects = new Map(schemaObjects(connection).map((object) => [object.name, object]));
  return record.tables.flatMap((table): Lack[] => {
    const actual = tables.get(table.name);
    if (!actual) return [{ kind: "table", table, title: `the table ${table.name}` }];

    const lacks = table.columns
      .filter(({ name }) => !columnOf(actual, name) && name !== numberedKey(table, actual))
      .map((column): Lack => {
        const title = `the column ${actual.name}.${column.name}, for ${fieldTitle(record, table, [column.name])}`;
        return { kind: "column", table, column, title };
      });
    if (actual.key.length === 0) return lacks;

    // The engine itself keeps a one-to-one so.
    const oneToOnes = record.relations.filter(
      ({ kind, table: name }) => kind === "one-to-one" && name === table.name,
    );
    for (const unique of table.uniques) {
      const [own] = indexes({ ...table, uniques: [unique], indexes: [] });
      const within = (columns: readonly string[]): boolean =>
        columns.every((name) => unique.columns.some((each) => sameName(each, name)));
      const kept =
        objects.has(own!.name) ||
        within(actual.key) ||
        oneToOnes.some(({ sides }) => within(sides[1].columns)) ||
        actual.uniques.some(
          ({ columns, ignoreCase }) => within(columns) && (ignoreCase || !unique.ignoreCase),
        );
      if (!kept)
        lacks.push({
          kind: "unique",
          table,
          unique,
          title: `a unique index for ${fieldTitle(record, table, unique.columns)}`,
        });
    }
    if (!searchIndex(table).every((object) => isAsWanted(objects.get(object.name), object)))
      lacks.push({
        kind: "search",
        table,
        title: `a search index for ${fieldTitle(record, table, table.searched)}`,
      });
    return lacks;
  });
}

/** A view, or a table without a key, has its rows numbered under the name of a key that it has no column for. */
export function numberedKey({ key }: TableRecord, actual: Table): string | undefined {
  return actual.key.length === 0 && key.length === 1 && !columnOf(actual, key[0]!) ? key[0] : undefined;
}

/** What may have been meant instead, as a sentence, or nothing. */
export function hintFor(lack: Lack, actual: Table | undefined, tableNames: readonly string[]): string {
  if (lack.kind === "column")
    return didYouMean(
      lack.column.name,
      actual!.columns.map(({ name }) => name),
    );
  if (lack.kind !== "table") return "";
  return lack.table.type
    ? didYouMean(lack.table.name, tableNames)
    : " If the links have a table, declare its type and name that with @relation(through:).";
}
