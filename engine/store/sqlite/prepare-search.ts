import type { Model } from "../../../schema/model.ts";
import { searchedTypes } from "../../api/members.ts";
import { EngineError } from "../../base/engine-error.ts";
import type { Dialect } from "../../sql/dialect.ts";
import { bound, identifier, sql } from "../../sql/sql.ts";
import { recordOf } from "../migrate/record-model.ts";
import { backlogOf, indexBacklog, searchByScan, searchTableOf } from "./dialect/search.ts";
import type { Connection } from "./driver/connection.ts";
import { provide } from "./migrate/derived-objects.ts";
import { searchIndex } from "./migrate/search-index.ts";

/** Makes again the search indexes of the first release, and indexes what other programs have written. */
export function updateSearch(connection: Connection, model: Model): void {
  const types = searchedTypes(model).filter(({ table }) => hasTable(connection, searchTableOf(table)));
  const older = types.filter(({ table }) => !hasTable(connection, backlogOf(table)));
  const behind = types.filter(
    (type) =>
      !older.includes(type) && connection.value(sql`select 1 from ${identifier(backlogOf(type.table))}`),
  );
  if (older.length + behind.length === 0) return;

  try {
    connection.exec(sql`begin immediate`);
    const tables = recordOf(model).tables.filter(({ name }) => older.some(({ table }) => table === name));
    provide(connection, tables.flatMap(searchIndex));
    for (const statement of behind.flatMap(indexBacklog)) connection.exec(statement);
    connection.exec(sql`commit`);
  } catch (error) {
    // A file that is locked or write-protected is still searched rightly. The next opening tries again.
    if (!(error instanceof EngineError)) throw error;
  } finally {
    if (connection.driver.inTransaction) connection.exec(sql`rollback`);
  }
}

/** The dialect, doing without the search indexes where any is of the older kind. */
export function fittedToSearch(dialect: Dialect, connection: Connection, model: Model): Dialect {
  const current = searchedTypes(model).every(({ table }) => hasTable(connection, backlogOf(table)));
  return current ? dialect : { ...dialect, search: searchByScan, indexWords: undefined };
}

function hasTable(connection: Connection, name: string): boolean {
  return Boolean(connection.value(sql`select 1 from sqlite_schema where name = ${bound(name)}`));
}
