import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { bound, identifier, sql, type Sql } from "../../sql/sql.ts";
import { digest, newSecret } from "./secrets.ts";
import { putRow, TABLES } from "./tables.ts";

const CODES = identifier(TABLES.codes.name);
const FOUND = sql`account, data, expires`;

export interface NewCode {
  /** A code serves only for its purpose. */
  readonly purpose: string;
  readonly account?: string | undefined;
  /** Plain JSON, for whoever takes the code. */
  readonly data?: unknown;
  readonly lifeMs: number;
  /** Left out, it is 256 random bits. A short one must name its account too, and be taken within a `guess`. */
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

export interface FoundCode<Data> {
  readonly account: string | undefined;
  readonly data: Data;
}

/** Uses a code up. Undefined for one that is wrong, used or too old. */
export async function takeCode<Data = unknown>(
  unit: UnitOfWork,
  purpose: string,
  code: string,
): Promise<FoundCode<Data> | undefined> {
  return found(unit, sql`delete from ${CODES} where ${await isCode(purpose, code)} returning ${FOUND}`);
}

/** The same, but it leaves the code unused. */
export async function readCode<Data>(
  unit: UnitOfWork,
  purpose: string,
  code: string,
): Promise<FoundCode<Data> | undefined> {
  return found(unit, sql`select ${FOUND} from ${CODES} where ${await isCode(purpose, code)}`);
}

/** The data of the account's code for a purpose, if it has one. */
export async function codeDataOf<Data>(
  unit: UnitOfWork,
  account: string,
  purpose: string,
): Promise<Data | undefined> {
  const statement = sql`select ${FOUND} from ${CODES} where account = ${bound(account)} and purpose = ${bound(purpose)}`;
  return (await found<Data>(unit, statement))?.data;
}

export async function dropCodes({ transaction }: UnitOfWork, account: string): Promise<void> {
  await transaction.run(sql`delete from ${CODES} where account = ${bound(account)}`);
}

async function isCode(purpose: string, code: string): Promise<Sql> {
  return sql`id = ${bound(await digest(`${purpose} ${code}`))} and purpose = ${bound(purpose)}`;
}

async function found<Data>(
  { transaction, execution }: UnitOfWork,
  statement: Sql,
): Promise<FoundCode<Data> | undefined> {
  const [row] = await transaction.rows(statement);
  if (!row || Number(row[2]) <= execution.runtime.clock.now()) return undefined;
  return { account: (row[0] ?? undefined) as string | undefined, data: JSON.parse(row[1] as string) as Data };
}
