import type { Model } from "../../schema/model.ts";
import { EngineError } from "../engine-error.ts";
import type { Dialect } from "../sql/dialect.ts";
import { bound, joined, sql } from "../sql/sql.ts";
import { sqliteDialect } from "../sql/sqlite/dialect.ts";
import type { Connection } from "../store/connection.ts";
import { definitions } from "./sqlite-definitions.ts";

const FORMAT = 1;

export interface PrepareOptions {
  readonly readOnly?: boolean | undefined;
}

/** Makes a database ready for a model, and gives the dialect in which it is then read and written. */
export function prepareSqlite(connection: Connection, model: Model, options: PrepareOptions): Dialect {
  const statements = definitions(model);
  const record = joined(statements, sql`; `).render(() => "?").text;

  if (connection.value(sql`select count(*) from sqlite_schema`) === 0 && !options.readOnly) {
    connection.exec(sql`pragma journal_mode = wal`);
    connection.exec(sql`begin immediate`);
    for (const statement of statements) connection.exec(statement);
    connection.exec(sql`create table _sdlite (format integer not null, model text not null)`);
    connection.run(sql`insert into _sdlite values (${bound(FORMAT)}, ${bound(record)})`);
    connection.exec(sql`commit`);
  } else if (connection.value(sql`select model from _sdlite`) !== record) {
    throw new EngineError("UNAVAILABLE", "The database was made from another schema.");
  }
  return sqliteDialect;
}
