import { EngineError } from "../../base/engine-error.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { accountById, type Account } from "./account.ts";
import { ownLogin } from "./logins.ts";

const RECENT_MINUTES = 15;

/** The account whose login the caller has, if they have one. */
export async function loggedInAccount(unit: UnitOfWork): Promise<Account | undefined> {
  const login = await ownLogin(unit.execution, unit.transaction);
  return login && accountById(unit, login.account);
}

export async function callerAccount(unit: UnitOfWork): Promise<Account> {
  const account = await loggedInAccount(unit);
  if (!account) throw new EngineError("UNAUTHENTICATED", "Log in first.");
  return account;
}

/** The caller's account, for changing the ways into it. A login that was left open must not be enough for that. */
export async function recentAccount(unit: UnitOfWork): Promise<Account> {
  const login = await ownLogin(unit.execution, unit.transaction);
  if (login && unit.execution.runtime.clock.now() - login.created > RECENT_MINUTES * 60_000) {
    const message = `This needs a login from the last ${RECENT_MINUTES} minutes. Log in again.`;
    throw new EngineError("FORBIDDEN", message, { logInAgain: true });
  }
  return callerAccount(unit);
}
