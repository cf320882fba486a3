import { ACCOUNT_LINK } from "../../../schema/passes/accounts.ts";
import { identifier, sql } from "../../sql/sql.ts";
import { ACCOUNT_TABLES } from "../store.ts";
import type { Diff } from "./diff.ts";
import type { Migrator } from "./migrator.ts";

/** Where a type has lost `@accounts`, empties their tables, since no later delete of a row would reach what they hold. */
export async function clearCredentials(migrator: Migrator, { tables, droppedTables }: Diff): Promise<void> {
  const dropped = [
    ...tables.flatMap(({ dropped }) => dropped),
    ...droppedTables.flatMap(({ columns }) => columns),
  ];
  if (!dropped.some(({ field }) => field?.name === ACCOUNT_LINK)) return;
  for (const { type, name } of (await migrator.definitions()).values())
    if (type === "table" && name.startsWith(`${ACCOUNT_TABLES}_`))
      await migrator.session.run(sql`delete from ${identifier(name)}`);
}
