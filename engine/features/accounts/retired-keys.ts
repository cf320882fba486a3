import type { RowKey } from "../../api/keys.ts";
import { hasChosenKey } from "../../api/sign-up-input.ts";
import { details, EngineError } from "../../base/engine-error.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { bound, identifier, sql } from "../../sql/sql.ts";
import type { Account } from "./account.ts";
import { digest } from "./secrets.ts";
import { putRow, TABLES } from "./tables.ts";

// A key is `$auth.sub`, and copies of it outlive the account, as in a `@createdBy` field. Where people choose their
// key, whoever signed up with a deleted account's would own what that had left behind.

/** Call it before these accounts are deleted for good. A generated key never comes up again, and needs no note. */
export async function retireKeys(unit: UnitOfWork, keys: readonly RowKey[]): Promise<void> {
  if (!hasChosenKey(unit.execution.runtime.model.accounts!)) return;
  for (const [key] of keys)
    await unit.transaction.run(putRow(TABLES.retired, { id: await digest(String(key)) }));
}

export async function refuseRetiredKey(unit: UnitOfWork, { sub }: Account): Promise<void> {
  const accounts = unit.execution.runtime.model.accounts!;
  if (!hasChosenKey(accounts)) return;
  const { type, key } = accounts;
  const statement = sql`select id from ${identifier(TABLES.retired.name)} where id = ${bound(await digest(sub))}`;
  if (await unit.transaction.value(statement))
    throw new EngineError(
      "UNIQUE_VIOLATION",
      `A deleted ${type.name} had this ${key.name}. Choose another.`,
      details(type, [key]),
    );
}
