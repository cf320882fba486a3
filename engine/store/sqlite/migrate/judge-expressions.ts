import type { Column, StoredType } from "../../../../schema/model.ts";
import { identifier, joined, sql, type Sql } from "../../../sql/sql.ts";
import type { Judge } from "../../migrate/check-expressions.ts";
import type { Connection } from "../driver/connection.ts";
import { expression, readsClock, textOf } from "./definitions.ts";

/** Tries each expression in the definition of a table. The statements are prepared, and none is run. */
export function judgeExpressions(connection: Connection, type: StoredType): Judge {
  function complaint(text: string, columns: readonly Sql[]): string | undefined {
    if (/\bsdlite_\w+\s*\(/i.test(text)) return "it calls a function that other programs do not have";
    try {
      connection.driver.prepare(
        textOf(sql`create temp table ${identifier(type.table)} (${joined(columns)})`),
      );
      return undefined;
    } catch (error) {
      const cause = (error as Error).message.replace(/^SQLITE_\w+: (sqlite3 result code \d+: )?/, "");
      return `${cause}. Write one SQLite expression over the fields of ${type.name}`;
    }
  }
  const plain = ({ name }: Column): Sql => identifier(name);

  // The computed columns that were found sound stay in the table, so that a circle of them shows.
  const computed = new Map<Column, Sql>();
  return ({ sql: text, column }) => {
    if (!column) return complaint(text, [...type.columns.map(plain), sql`check ${expression(text)}`]);
    if (readsClock(text)) return "its value would change with the time. Use a @resolver field";

    computed.set(column, sql`${plain(column)} as ${expression(text)}`);
    const cause = complaint(
      text,
      type.columns.map((each) => computed.get(each) ?? plain(each)),
    );
    if (cause) computed.delete(column);
    return cause;
  };
}
