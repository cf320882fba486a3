import type { Catalog } from "../../adopt/catalog.ts";
import type { Session } from "../../session.ts";
import { fittedName } from "../dialect/names.ts";
import { indexes } from "../migrate/derived-objects.ts";
import type { ServerInfo } from "../server-info.ts";
import { readTables, type Table } from "./tables.ts";

export interface PostgresCatalog extends Catalog<Table> {
  readonly tables: readonly Table[];
}

export async function readCatalog(session: Session, server: ServerInfo): Promise<PostgresCatalog> {
  const tables = await readTables(session);
  const byName = new Map(tables.map((table) => [table.name, table]));
  const indexNames = new Set(tables.flatMap(({ namedIndexes }) => namedIndexes.map(({ name }) => name)));
  return {
    tables,
    tableNames: () => [...byName.keys()],
    table: (name) => byName.get(fittedName(name)),
    sameName: (a, b) => a === b || fittedName(a) === b || fittedName(b) === a,
    hasOwnIndexes: (table) => indexes(table, server).every(({ name }) => indexNames.has(fittedName(name))),
  };
}
