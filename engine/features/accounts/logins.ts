import { EngineError } from "../../base/engine-error.ts";
import type { Execution } from "../../execute/context/execution.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { bound, identifier, nothing, sql } from "../../sql/sql.ts";
import type { Session } from "../../store/session.ts";
import { accountById, type Account } from "./account.ts";
import { revokeClaims } from "./revision.ts";
import { digest, newSecret } from "./secrets.ts";
import { putRow, TABLES, time } from "./tables.ts";

const DAY_MS = 86_400_000;
/** A login ends if it is not refreshed for so long, and in any case once it is so old. */
const IDLE_MS = 30 * DAY_MS;
const LONGEST_MS = 90 * DAY_MS;

const LOGINS = identifier(TABLES.logins.name);

export interface Login {
  readonly id: string;
  readonly account: string;
  /** Whether its holder has tokens or a cookie. */
  readonly kind: "token" | "cookie";
  /** How it began, such as `password`. */
  readonly method: string;
  readonly created: number;
  readonly refreshed: number;
  readonly expires: number;
}

/** A login that has just been started or refreshed. */
export interface IssuedLogin {
  readonly login: Login;
  readonly account: Account;
  /**
   * The refresh token, or the cookie's value. It has two random halves. The first stays and names the login, so
   * whoever shows it has once held a real one. The second changes with each refresh.
   */
  readonly secret: string;
}

export async function startLogin(
  unit: UnitOfWork,
  account: Account,
  method: string,
  inCookie = false,
): Promise<IssuedLogin> {
  const { runtime } = unit.execution;
  if (awaitsVerification(runtime, account))
    throw new EngineError("FORBIDDEN", "The account's email must be verified before it can log in.");
  if (inCookie) await endReplacedLogin(unit);
  const family = newSecret();
  const kind = inCookie ? "cookie" : "token";
  const login = {
    id: await loginIdIn(family),
    account: account.id,
    kind,
    method,
    created: runtime.clock.now(),
  } as const;
  return issue(unit, login, account, family);
}

/** Trades a refresh token for the next. Undefined where it is no good. One that was used before ends its login. */
export async function rotateLogin(
  unit: UnitOfWork,
  refreshToken: string,
): Promise<IssuedLogin | { reused: Account } | undefined> {
  const { runtime } = unit.execution;
  const login = await readLogin(runtime, unit.transaction, await loginIdIn(refreshToken));
  if (login?.kind !== "token") return undefined;
  const account = await accountById(unit, login.account);
  if (!account || awaitsVerification(runtime, account)) return undefined;
  if (login.secret === (await digest(refreshToken)))
    return issue(unit, login, account, familyOf(refreshToken));
  await endLogins(unit, login.account, { only: login.id });
  return { reused: account };
}

export async function endLogins(
  unit: UnitOfWork,
  account: string,
  { only, except }: { only?: string | undefined; except?: string | undefined } = {},
): Promise<number> {
  const [one, others] = [sql` and id = ${bound(only)}`, sql` and id <> ${bound(except)}`];
  const ended = await unit.transaction.run(
    sql`delete from ${LOGINS} where account = ${bound(account)}${only === undefined ? nothing : one}${except === undefined ? nothing : others}`,
  );
  if (ended > 0) await revokeClaims(unit, [account]);
  return ended;
}

/** With the hash of its secret. Undefined once it has ended. */
export async function readLogin(
  { clock }: Runtime,
  session: Session,
  id: string,
): Promise<(Login & { readonly secret: string }) | undefined> {
  const [row] = await session.rows(
    sql`select ${COLUMNS}, secret from ${LOGINS} where id = ${bound(id)} and expires > ${time(clock.now())}`,
  );
  return row && { ...loginFrom(row), secret: row.at(-1) as string };
}

/** Those that have not ended, oldest first. */
export async function listLogins({ clock }: Runtime, session: Session, account: string): Promise<Login[]> {
  const rows = await session.rows(
    sql`select ${COLUMNS} from ${LOGINS} where account = ${bound(account)} and expires > ${time(clock.now())} order by created, id`,
  );
  return rows.map(loginFrom);
}

/** The caller's login, if they have one. Another issuer's `sid` names none. */
export async function ownLogin(execution: Execution, session: Session): Promise<Login | undefined> {
  const id = ownLoginId(execution);
  return id === undefined ? undefined : readLogin(execution.runtime, session, id);
}

export function ownLoginId({ caller: { auth } }: Execution): string | undefined {
  return typeof auth?.sid === "string" ? auth.sid : undefined;
}

/**
 * What a login's tokens carry. Only its hash is stored, as the login's id, so whoever reads the database cannot make a
 * token, even with the signing key. It is a hash itself, so a token does not give away a part of the refresh token.
 */
export function proofIn(secret: string): Promise<string> {
  return digest(familyOf(secret));
}

export async function loginIdIn(secret: string): Promise<string> {
  return digest(await proofIn(secret));
}

export function awaitsVerification({ model }: Runtime, { verified }: Pick<Account, "verified">): boolean {
  return model.accounts!.requireVerified && !verified;
}

const COLUMNS = sql`id, account, kind, method, created, refreshed, expires`;

/** The browser is about to lose the cookie that it came with, and could then never log that out. */
async function endReplacedLogin(unit: UnitOfWork): Promise<void> {
  const replaced = await ownLogin(unit.execution, unit.transaction);
  if (replaced?.kind === "cookie") await endLogins(unit, replaced.account, { only: replaced.id });
}

function loginFrom([id, account, kind, method, ...times]: unknown[]): Login {
  const [created, refreshed, expires] = times.map(Number);
  return { id, account, kind, method, created, refreshed, expires } as Login;
}

function familyOf(secret: string): string {
  return secret.split(".", 1)[0]!;
}

async function issue(
  unit: UnitOfWork,
  begun: Omit<Login, "refreshed" | "expires">,
  account: Account,
  family: string,
): Promise<IssuedLogin> {
  const refreshed = unit.execution.runtime.clock.now();
  const login = { ...begun, refreshed, expires: Math.min(refreshed + IDLE_MS, begun.created + LONGEST_MS) };
  const secret = `${family}.${newSecret()}`;
  await unit.transaction.run(putRow(TABLES.logins, { ...login, secret: await digest(secret) }));
  return { login, account, secret };
}
