import { sql } from "../../../sql/sql.ts";
import type { Connection } from "../driver/connection.ts";

/**
 * Runs work on the database's definitions as one transaction. One that writes holds the write lock from its start,
 * so what it has read stays true, whoever else is opening the file. A rehearsal is undone at its end.
 */
export function redefine<T>(connection: Connection, mode: "write" | "rehearse" | "read", work: () => T): T {
  // This pragma does nothing inside a transaction.
  connection.exec(sql`pragma foreign_keys = off`);
  try {
    connection.exec(mode === "read" ? sql`begin` : sql`begin immediate`);
    const result = work();
    connection.exec(mode === "write" ? sql`commit` : sql`rollback`);
    return result;
  } finally {
    if (connection.driver.inTransaction) connection.exec(sql`rollback`);
    connection.exec(sql`pragma foreign_keys = on`);
  }
}
