import { identifier, sql } from "../../../sql/sql.ts";
import type { Connection } from "../driver/connection.ts";
import { textOf } from "../migrate/definitions.ts";
import type { Table } from "./tables.ts";

/**
 * The columns under a unique index whose update does nothing else: it runs no trigger and no action of a foreign key,
 * and a conflict only fails it. `overridesConflicts` says that the engine's statements set aside the table's own clauses.
 */
export function unwatchedColumns(
  connection: Connection,
  table: Table,
  overridesConflicts: boolean,
): string[] {
  if (!overridesConflicts && table.parts.some((part) => /\bon\s+conflict\s+(?!abort\b)\w/i.test(part)))
    return [];
  const names = new Set(table.uniques.flatMap(({ columns }) => columns));
  return [...names].filter((name) => {
    const update = sql`explain update ${identifier(table.name)} set ${identifier(name)} = ${identifier(name)}`;
    try {
      // SQLite compiles each trigger and each action into a program that the statement calls.
      return !connection.driver
        .prepare(textOf(update))
        .rows([])
        .some(([, opcode]) => opcode === "Program");
    } catch (error) {
      // The column is generated, or its update needs a function or a collation of the database's own program.
      if (String((error as { code?: unknown }).code).startsWith("SQLITE_ERROR")) return false;
      throw error;
    }
  });
}
