import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { bound, identifier, sql } from "../../sql/sql.ts";
import { digest, newSecret } from "./secrets.ts";
import { putRow, TABLES } from "./tables.ts";

const CODES = identifier(TABLES.codes.name);

export interface NewCode {
  /** A code serves only for its purpose. */
  readonly purpose: string;
  readonly account?: string | undefined;
  /** Plain JSON, for whoever takes the code. */
  readonly data?: unknown;
  readonly lifeMs: number;
  /** Left out, it is 256 random bits. A short one must hold the account's id too, and be taken within a `guess`. */
  readonly code?: string | undefined;
}

/** Stores the hash of a code that serves once, in place of the account's last one for that purpose. */
export async function issueCode(unit: UnitOfWork, wanted: NewCode): Promise<string> {
  const { purpose, account = null, data = null, lifeMs, code = newSecret() } = wanted;
  const { transaction, execution } = unit;
  if (account !== null)
    await transaction.run(
      sql`delete from ${CODES} where account = ${bound(account)} and purpose = ${bound(purpose)}`,
    );
  const [id, expires] = [await digest(`${purpose} ${code}`), execution.runtime.clock.now() + lifeMs];
  await transaction.run(putRow(TABLES.codes, { id, account, purpose, data: JSON.stringify(data), expires }));
  return code;
}

/** Uses a code up. Undefined for one that is wrong, used or too old. */
export async function takeCode<Data = unknown>(
  { transaction, execution }: UnitOfWork,
  purpose: string,
  code: string,
): Promise<{ account: string | undefined; data: Data } | undefined> {
  const id = await digest(`${purpose} ${code}`);
  const [row] = await transaction.rows(
    sql`delete from ${CODES} where id = ${bound(id)} and purpose = ${bound(purpose)} returning account, data, expires`,
  );
  if (!row || Number(row[2]) <= execution.runtime.clock.now()) return undefined;
  return { account: (row[0] ?? undefined) as string | undefined, data: JSON.parse(row[1] as string) as Data };
}

export async function dropCodes({ transaction }: UnitOfWork, account: string): Promise<void> {
  await transaction.run(sql`delete from ${CODES} where account = ${bound(account)}`);
}
