import { given, giving, NO_BINDINGS } from "../../../plan/bindings.ts";
import { joined, late, sql, type Sql } from "../../../sql/sql.ts";
import type { Connection } from "../driver/connection.ts";

const STATEMENTS_IN_BATCH = 32;
/** Fewer are created quickly enough one after another. */
const MANY = 400;

const LIST = sql`select type, name, tbl_name, rootpage, sql from sqlite_schema order by rowid`;
const PUT_BACK = sql`insert into sqlite_schema values (${joined([0, 1, 2, 3, 4].map((index) => late(given(index))))})`;

/**
 * Runs definitions, within a transaction. After each one SQLite scans all of `sqlite_schema`, so thousands take
 * seconds. It works from its copy in memory, so the rows are set aside as they come, and put back in order at the end.
 */
export function createMany(connection: Connection, statements: readonly Sql[]): void {
  const { driver } = connection;
  if (statements.length < MANY || !driver.setDefensive || !driver.inTransaction)
    return statements.forEach((statement) => connection.exec(statement));

  driver.setDefensive(false);
  connection.exec(sql`pragma writable_schema = on`);
  try {
    const setAside: unknown[][] = [];
    for (let start = 0; start < statements.length; start += STATEMENTS_IN_BATCH) {
      for (const statement of statements.slice(start, start + STATEMENTS_IN_BATCH))
        connection.exec(statement);
      setAside.push(...connection.rows(LIST));
      connection.exec(sql`delete from sqlite_schema`);
    }
    for (const row of setAside) connection.run(PUT_BACK, giving(NO_BINDINGS, row));
  } finally {
    // This also reads the definitions again, and so shows that they are all there.
    connection.exec(sql`pragma writable_schema = reset`);
    driver.setDefensive(true);
  }
}
