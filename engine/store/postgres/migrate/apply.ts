import { identifier, sql, type Sql } from "../../../sql/sql.ts";
import type { Diff } from "../../migrate/diff.ts";
import type { TableRecord } from "../../migrate/record.ts";
import { fittedName, nameOf } from "../dialect/names.ts";
import type { PostgresConnection } from "../driver/connection.ts";
import { KEEP_KEYS } from "./derived-objects.ts";

/** The triggers that other people made, which a migration's own updates must not set off. */
const TRIGGERS = sql`
  select relname, tgname from pg_trigger join pg_class on pg_class.oid = tgrelid
  where not tgisinternal and tgenabled = 'O' and relnamespace = (select oid from pg_namespace where nspname = current_schema())`;

export async function applyAlterations(
  connection: PostgresConnection,
  diff: Diff,
  { statements, rewritten }: { statements: readonly Sql[]; rewritten: readonly TableRecord[] },
): Promise<void> {
  // A check that waits for the commit would keep its table from being altered.
  connection.defer(sql`set constraints all immediate`);
  const switches = await triggerSwitches(connection, diff, rewritten);
  for (const statement of [...switches.off, ...statements, ...switches.on]) await connection.run(statement);
}

/** Copies the tables that are about to lose something, and says where to. */
export async function backUp(
  connection: PostgresConnection,
  tables: readonly TableRecord[],
): Promise<string> {
  const prefix = `_sdlite_backup_${new Date().toISOString().replace(/\D/g, "")}_`;
  for (const name of ["_sdlite", ...tables.map((table) => table.name)])
    await connection.run(sql`create table ${nameOf(prefix + name)} as table ${nameOf(name)}`);
  return `the tables ${prefix}*, for those that changed`;
}

async function triggerSwitches(
  connection: PostgresConnection,
  { tables }: Diff,
  rewritten: readonly TableRecord[],
): Promise<{ off: Sql[]; on: Sql[] }> {
  const triggers = ((await connection.rows(TRIGGERS)) as [string, string][]).flatMap(([table, name]) => {
    const owner = tables.find(
      ({ before }) => before && rewritten.includes(before) && fittedName(before.name) === table,
    );
    return owner && name !== KEEP_KEYS ? [{ owner, name: identifier(name) }] : [];
  });
  return {
    off: triggers.map(
      ({ owner, name }) => sql`alter table ${nameOf(owner.before!.name)} disable trigger ${name}`,
    ),
    on: triggers.map(
      ({ owner, name }) => sql`alter table ${nameOf(owner.after.name)} enable trigger ${name}`,
    ),
  };
}
