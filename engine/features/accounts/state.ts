import type { Awaitable } from "../../base/awaitable.ts";
import { EngineError } from "../../base/engine-error.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { identifier, literal, sql } from "../../sql/sql.ts";
import type { Session } from "../../store/session.ts";
import { newSecret } from "./secrets.ts";
import { createTable, missingTables, putRow, TABLES } from "./tables.ts";
import { readLatest } from "./write.ts";

type Name = "key" | "changes";

export function readState(session: Pick<Session, "value">, name: Name): Awaitable<unknown> {
  return session.value(sql`select value from ${identifier(TABLES.state.name)} where name = ${literal(name)}`);
}

export async function writeState(transaction: Session, name: Name, value: string): Promise<void> {
  await transaction.run(putRow(TABLES.state, { name, value }));
}

/** The secret that all engines on the database share. */
export async function storedKey(runtime: Runtime): Promise<string> {
  const key = await readLatest(runtime, async (session) => readState(session, "key"));
  if (typeof key === "string") return key;
  throw new EngineError("UNAVAILABLE", "The database has lost its signing key. Start the engine again.");
}

/** Makes the tables that are missing, and the signing key with them. Several engines may do so at once. */
export async function prepareTables(runtime: Runtime): Promise<void> {
  const { store, options } = runtime;
  if (options.readOnly) return;
  const missing = await missingTables(store, runtime);
  if (missing.length === 0 && (await readState(store, "key"))) return;
  const { beforeCreateTable } = store.dialect;
  await store.write(async (transaction) => {
    if (beforeCreateTable) await transaction.value(beforeCreateTable);
    for (const table of missing) await transaction.run(createTable(table));
  });
  await store.write(async (transaction) => {
    if (!(await readState(transaction, "key"))) await writeState(transaction, "key", newSecret());
  });
}
