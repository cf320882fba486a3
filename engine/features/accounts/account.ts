import { foldCase } from "../../../schema/scalars/canonical.ts";
import type { RowKey } from "../../api/keys.ts";
import { badInput, EngineError } from "../../base/engine-error.ts";
import type { Entries } from "../../base/is-object.ts";
import { memoize } from "../../base/memoize.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { assign } from "../../execute/write/tables.ts";
import { given } from "../../plan/bindings.ts";
import { and, equals } from "../../plan/logic.ts";
import { uniqueFilter } from "../../plan/named-row.ts";
import { firstOf, valuesOf } from "../../plan/outputs.ts";
import type { Filter } from "../../plan/plan.ts";
import { notDeleted } from "../../plan/visible-rows.ts";
import { selectOutput } from "../../sql/select.ts";
import { bound, identifier, sql } from "../../sql/sql.ts";
import type { Session } from "../../store/session.ts";
import { revokeClaims } from "./revision.ts";
import { newSecret } from "./secrets.ts";
import { putRow, TABLES } from "./tables.ts";

/** A row of the `@accounts` type that is not deleted. */
export interface Account {
  /** What its credentials are kept under. It is random, so a row that reuses a key inherits nothing. */
  readonly id: string;
  readonly key: RowKey;
  readonly sub: string;
  readonly email: string;
  readonly roles: readonly string[];
  readonly verified: boolean;
}

/** An account as it is stored. One that has never had a credential has no id yet. */
export type StoredAccount = Omit<Account, "id"> & {
  readonly id: string | null;
  readonly password: string | null;
};

type Row = [key: unknown, email: string, id: string | null, roles?: string[] | null];

const lookupsOf = memoize(({ model, store }: Runtime) => {
  const { type, key, email, link, roles } = model.accounts!;
  const columns = [key, email, link, ...(roles ? [roles] : [])].map(({ column }) => column);
  const lookup = (filter: Filter) =>
    selectOutput(store.dialect, firstOf(type, and([filter, notDeleted(type)]), valuesOf(columns)));
  const byEmail = type.uniques.find(({ fields }) => fields.length === 1 && fields[0] === email)!;
  return {
    email: lookup(uniqueFilter(byEmail, (bindings) => bindings.given)),
    id: lookup(equals([link.column], given)),
    key: lookup(equals([key.column], given)),
  };
});

/** Finds an account whatever the rules say, and writes nothing. */
export async function readAccount(
  runtime: Runtime,
  session: Session,
  by: "email" | "id" | "key",
  value: unknown,
): Promise<StoredAccount | undefined> {
  const bindings = { variables: {}, claims: null, given: [value], readFilters: undefined, budget: undefined };
  const row = JSON.parse((await session.value(lookupsOf(runtime)[by], bindings)) as string) as Row | null;
  // Also asked where there is no row, so that an unknown address takes as long.
  const [[password, verified] = [null, null]] = (await session.rows(
    sql`select password, verified from ${identifier(TABLES.credentials.name)} where account = ${bound(row?.[2] ?? "")}`,
  )) as [string | null, string | null][];
  if (!row) return undefined;
  const [key, email, id, roles] = row;
  const isVerified = verified === email.toLowerCase();
  return { id, key: [key], sub: String(key), email, roles: roles ?? [], verified: isVerified, password };
}

export function accountByEmail(unit: UnitOfWork, email: string): Promise<Account | undefined> {
  return accountBy(unit, "email", email);
}

export function accountById(unit: UnitOfWork, id: string): Promise<Account | undefined> {
  return accountBy(unit, "id", id);
}

export function accountByKey(unit: UnitOfWork, key: unknown): Promise<Account | undefined> {
  return accountBy(unit, "key", key);
}

/**
 * Throws for an email that passes for another once case is ignored: `ann@gıthub.com`, with a dotless ı, is a mailbox
 * of its own. Its owner would hold the place of `ann@github.com`, and meet a rule that is meant for that.
 */
export function checkEmail(email: string, field = "email"): void {
  const letter = [...email].find((each) => /\P{ASCII}/u.test(each) && /^[a-z]+$/.test(foldCase(each)));
  if (letter === undefined) return;
  throw badInput(
    `An account's email cannot have "${letter}", which passes for "${foldCase(letter)}". In a domain, use its xn-- form.`,
    { fields: [field] },
  );
}

/** Creates the row, with its hooks. No rule applies, so the input must hold only what its sender may set. */
export async function createAccount(unit: UnitOfWork, input: Entries): Promise<Account> {
  const { type } = unit.execution.runtime.model.accounts!;
  checkEmail(input.email as string);
  const [key] = await unit.writes.create(unit, type, input, { unchecked: true });
  const account = await accountBy(unit, "key", key);
  if (!account) throw new EngineError("HOOK_FAILED", `A hook deleted the new ${type.name}.`);
  return account;
}

/** Notes that its owner has proved the address that the account has now. */
export async function markVerified(unit: UnitOfWork, account: Account): Promise<Account> {
  if (account.verified) return account;
  await revokeClaims(unit, [account.id]);
  await unit.transaction.run(
    putRow(TABLES.credentials, { account: account.id, verified: account.email.toLowerCase() }),
  );
  return { ...account, verified: true };
}

/** Gives the account an id, if it has none yet. */
async function accountBy(
  unit: UnitOfWork,
  by: "email" | "id" | "key",
  value: unknown,
): Promise<Account | undefined> {
  const { runtime } = unit.execution;
  const stored = await readAccount(runtime, unit.transaction, by, value);
  if (!stored) return undefined;
  const { key, sub, email, roles, verified } = stored;
  const { type, link } = runtime.model.accounts!;
  const id = stored.id ?? newSecret();
  if (stored.id === null) await assign(unit, type, [key], new Map([[link.column, id]]));
  return { id, key, sub, email, roles, verified };
}
