import type { RowKey } from "../../api/keys.ts";
import type { AccountChange } from "../../execute/context/account-service.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { readColumns } from "../../execute/write/lookups.ts";
import { bound, identifier, sql } from "../../sql/sql.ts";
import { retireKeys } from "./retired-keys.ts";
import { revokeClaims } from "./revision.ts";
import { TABLES, tablesWith, time, type AccountTable } from "./tables.ts";

const SWEEP_EVERY_MS = 60_000;

/** A deleted account loses all that is kept for it. One in the bin keeps what it would log in by after a restore. */
export async function beforeChange(
  unit: UnitOfWork,
  keys: readonly RowKey[],
  change: AccountChange,
): Promise<void> {
  const { type, link } = unit.execution.runtime.model.accounts!;
  if (change === "delete") await retireKeys(unit, keys);
  const ids: unknown[] = [];
  for (const key of keys) ids.push((await readColumns(unit, type, key, [link.column]))?.[0]);
  const enrolled = ids.filter(Boolean) as string[];
  if (enrolled.length === 0) return;
  if (change === "claims") await revokeClaims(unit, enrolled);
  else await dropCredentials(unit, enrolled, { keepLasting: change === "softDelete" });
}

/** Ends the accounts' logins and voids their codes, and takes away their passwords and all else that they log in by. */
export async function dropCredentials(
  unit: UnitOfWork,
  accounts: readonly string[],
  { keepLasting = false } = {},
): Promise<void> {
  await revokeClaims(unit, accounts);
  const tables = tablesWith("account").filter(({ lasting }) => !(lasting && keepLasting));
  for (const account of accounts) await deleteRows(unit, tables, account);
}

export function dropPasskeysAndProviders(unit: UnitOfWork, account: string): Promise<void> {
  return deleteRows(unit, [TABLES.passkeys, TABLES.identities], account);
}

async function deleteRows(unit: UnitOfWork, tables: readonly AccountTable[], account: string): Promise<void> {
  for (const { name } of tables)
    await unit.transaction.run(sql`delete from ${identifier(name)} where account = ${bound(account)}`);
}

const swept = new WeakMap<Runtime, number>();

/** Now and then, deletes the logins, codes and counts whose time is over. Nothing relies on it: every read checks. */
export async function sweep(runtime: Runtime): Promise<void> {
  const now = runtime.clock.now();
  if (now < (swept.get(runtime) ?? -Infinity) + SWEEP_EVERY_MS) return;
  swept.set(runtime, now);
  await runtime.store.write(async (transaction) => {
    for (const { name } of tablesWith("expires"))
      await transaction.run(sql`delete from ${identifier(name)} where expires <= ${time(now)}`);
  });
}
