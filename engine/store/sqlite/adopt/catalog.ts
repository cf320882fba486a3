import type { Catalog } from "../../adopt/catalog.ts";
import { sameName } from "../../migrate/match-names.ts";
import type { Connection } from "../driver/connection.ts";
import { indexes } from "../migrate/definitions.ts";
import { isAsWanted, schemaObjects } from "../migrate/derived-objects.ts";
import { searchIndex } from "../migrate/search-index.ts";
import { obstacleTo, readTable, tableNames, type Table } from "./tables.ts";

/** Each table is read when it is first asked for, since a schema may use few of them. */
export function readCatalog(connection: Connection): Catalog<Table> {
  const objects = new Map(schemaObjects(connection).map((object) => [object.name, object]));
  const tables = new Map<string, Table | undefined>();
  return {
    sameName,
    tableNames: () => tableNames(connection),
    table(name) {
      if (!tables.has(name)) tables.set(name, readTable(connection, name));
      return tables.get(name);
    },
    obstacleTo: (table, column) => obstacleTo(connection, table, column),
    hasOwnIndexes: (table) =>
      indexes(table).every(({ name }) => objects.has(name)) &&
      searchIndex(table).every((wanted) => isAsWanted(objects.get(wanted.name), wanted)),
  };
}
