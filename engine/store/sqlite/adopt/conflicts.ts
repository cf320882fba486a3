import { sql } from "../../../sql/sql.ts";
import { mentions } from "../../adopt/also-written.ts";
import { sameName } from "../../migrate/match-names.ts";
import type { Connection } from "../driver/connection.ts";
import type { Table } from "./tables.ts";

const REPLACES = /(?<!\bnull\s+)\bon\s+conflict\s+replace\b/i;
const RESOLVES_CONFLICTS = /\b(or|on\s+conflict)\s+(replace|ignore)\b|\breplace\s+into\b/i;

/**
 * `on conflict replace` deletes the row that has a value, unseen by rules, hooks and events. `or abort` overrides it,
 * but SQLite applies that to the statements of the table's triggers too, so it is not used where they rely on their own.
 */
export function refusesReplace(connection: Connection, { name, parts }: Table): boolean {
  if (!parts.some((part) => REPLACES.test(part))) return false;
  const objects = connection.rows(
    sql`select type, tbl_name, sql from sqlite_schema where type in ('table', 'trigger')`,
  ) as [type: string, table: string, text: string][];
  const triggersOf = (written: string): string[] =>
    objects.flatMap(([type, table, text]) => (type === "trigger" && sameName(table, written) ? text : []));

  const reached = new Set([name]);
  for (const written of reached) {
    const triggers = triggersOf(written).join("\n");
    if (RESOLVES_CONFLICTS.test(triggers)) return false;
    for (const [type, table, text] of objects) {
      if (type !== "table" || reached.has(table) || !mentions(triggers, table)) continue;
      if (RESOLVES_CONFLICTS.test(text)) return false;
      reached.add(table);
    }
  }
  return true;
}
