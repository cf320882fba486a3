import { describeRow, keyFrom } from "../../api/keys.ts";
import { EngineError } from "../../base/engine-error.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { begin } from "../../execute/execute.ts";
import type { Auth } from "../../plan/caller.ts";
import type { Session } from "../../store/session.ts";
import { readAccount } from "./account.ts";
import { endLogins, listLogins, type Login } from "./logins.ts";
import { readLatest, write } from "./write.ts";

// What an admin may do to the logins of any account, which `key` names as the API does.

export async function loginsOf(runtime: Runtime, auth: Auth, key: unknown): Promise<Login[]> {
  requireAdmin(runtime, auth);
  return readLatest(runtime, async (session) => {
    const id = await idOf(runtime, session, key);
    return id === null ? [] : listLogins(runtime, session, id);
  });
}

/** Ends the login with the id `only`, or else all. Gives how many there were. */
export async function endLoginsOf(
  runtime: Runtime,
  auth: Auth,
  key: unknown,
  only?: string,
): Promise<number> {
  requireAdmin(runtime, auth);
  if (runtime.options.readOnly) throw new EngineError("FORBIDDEN", "The server is read-only (--read-only).");
  return write(begin(runtime, auth), async (unit) => {
    const id = await idOf(runtime, unit.transaction, key);
    return id === null ? 0 : endLogins(unit, id, { only });
  });
}

function requireAdmin(runtime: Runtime, auth: Auth): void {
  if (!runtime.callerOf(auth).isAdmin)
    throw new EngineError("FORBIDDEN", "Only an admin may see or end an account's logins.");
  if (!runtime.accounts) throw new EngineError("NOT_FOUND", "There are no accounts.");
}

async function idOf(runtime: Runtime, session: Session, given: unknown): Promise<string | null> {
  const { type } = runtime.model.accounts!;
  const key = keyFrom(type, given);
  const account = await readAccount(runtime, session, "key", key[0]);
  if (!account) throw new EngineError("NOT_FOUND", `There is no ${describeRow(type, key)}.`);
  return account.id;
}
