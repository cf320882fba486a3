import { EngineError } from "../../base/engine-error.ts";
import type { Execution } from "../../execute/context/execution.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import type { Session } from "../../store/session.ts";
import type { Account } from "./account.ts";
import { callerAccount, loginIdOf } from "./callers.ts";
import { readLogin, type Login } from "./logins.ts";

const RECENT_MINUTES = 15;

/** The caller's login, if they have one. */
export async function ownLogin({ runtime, caller }: Execution, session: Session): Promise<Login | undefined> {
  const id = loginIdOf(caller.auth);
  return id === undefined ? undefined : readLogin(runtime, session, id);
}

/** The caller's account, for changing the ways into it. A stolen token must not be enough to add one for good. */
export async function recentAccount(unit: UnitOfWork): Promise<Account> {
  const login = await ownLogin(unit.execution, unit.transaction);
  if (login && unit.execution.runtime.clock.now() - login.created > RECENT_MINUTES * 60_000) {
    const message = `This needs a login from the last ${RECENT_MINUTES} minutes. Log in again.`;
    throw new EngineError("FORBIDDEN", message, { logInAgain: true });
  }
  return callerAccount(unit);
}
