import { given, giving, NO_BINDINGS } from "../../../plan/bindings.ts";
import { joined, late, sql, type Sql } from "../../../sql/sql.ts";
import type { Connection } from "../driver/connection.ts";

const TABLES_IN_BATCH = 12;
/** Fewer definitions are created quickly enough one after another. */
const MANY = 400;

/** SQLite would make its table of counters again in each batch that lacked it. */
const MOVABLE = sql`sqlite_schema where name <> 'sqlite_sequence'`;
const LIST = sql`select type, name, tbl_name, rootpage, sql from ${MOVABLE} order by rowid`;
const PUT_BACK = sql`insert into sqlite_schema values (${joined([0, 1, 2, 3, 4].map((index) => late(given(index))))})`;

/**
 * Runs the definitions of tables, within a transaction. Those of one table must need no other. After each definition
 * SQLite scans `sqlite_schema` and visits every foreign key, so thousands take seconds. So the rows of that table are
 * set aside as they come, each batch starts from an empty schema, and the rows are put back in order at the end.
 */
export function createMany(connection: Connection, tables: readonly (readonly Sql[])[]): void {
  const { driver } = connection;
  const create = (some: typeof tables): void =>
    some.flat().forEach((statement) => connection.exec(statement));
  if (tables.flat().length < MANY || !driver.setDefensive || !driver.inTransaction) return create(tables);

  driver.setDefensive(false);
  try {
    const setAside: unknown[][] = [];
    for (let start = 0; start < tables.length; start += TABLES_IN_BATCH) {
      connection.exec(sql`pragma writable_schema = reset; pragma writable_schema = on`);
      create(tables.slice(start, start + TABLES_IN_BATCH));
      setAside.push(...connection.rows(LIST));
      connection.exec(sql`delete from ${MOVABLE}`);
    }
    for (const row of setAside) connection.run(PUT_BACK, giving(NO_BINDINGS, row));
  } finally {
    connection.exec(sql`pragma writable_schema = reset`);
    driver.setDefensive(true);
  }
  // This reads all the definitions together, and fails if two have one name.
  connection.exec(sql`select 1 from sqlite_schema limit 1`);
}
