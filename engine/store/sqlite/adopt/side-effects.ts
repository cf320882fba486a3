import { sql } from "../../../sql/sql.ts";
import { closureOf, mentions } from "../../adopt/also-written.ts";
import type { Connection } from "../driver/connection.ts";

/** Which of some tables and views change when a table is written: by its triggers, by cascades, or by being read in a view. */
export function sideEffects(
  connection: Connection,
  known: readonly string[],
): (table: string) => readonly string[] {
  const objects = connection.rows(
    sql`select type, name, lower(tbl_name), sql from sqlite_schema where type <> 'index' and sql is not null`,
  ) as [type: string, name: string, table: string, text: string][];
  const tables = objects.filter(([type]) => type !== "trigger");
  const folded = (name: string): string => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());

  function* next(written: string): Iterable<string> {
    for (const [type, name, table, text] of objects) {
      if (type === "trigger" && table === written) {
        for (const [, other] of tables) if (mentions(text, other)) yield other;
      } else if (
        type === "view" ||
        (type === "table" && /\bon (delete|update) (cascade|set)|\bcontent\s*=/i.test(text))
      ) {
        if (mentions(text, written)) yield name;
      }
    }
  }
  return closureOf(known, next, folded);
}
