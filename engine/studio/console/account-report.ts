import { keyFrom } from "../../api/keys.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { readAccount } from "../../features/accounts/account.ts";
import type { Login } from "../../features/accounts/logins.ts";
import { loginsOf } from "../../features/accounts/manage-logins.ts";
import { readLatest } from "../../features/accounts/write.ts";

/** What the API does not tell of an account. */
export interface AccountReport {
  readonly verified: boolean;
  readonly hasPassword: boolean;
  readonly logins: readonly Omit<Login, "account">[];
}

export async function accountReport(runtime: Runtime, given: unknown): Promise<AccountReport> {
  const logins = await loginsOf(runtime, undefined, given);
  const [key] = keyFrom(runtime.model.accounts!.type, given);
  const account = await readLatest(runtime, (session) => readAccount(runtime, session, "key", key));
  return {
    verified: account?.verified ?? false,
    hasPassword: Boolean(account?.password),
    logins: logins.map(({ id, kind, method, created, refreshed, expires }) => {
      return { id, kind, method, created, refreshed, expires };
    }),
  };
}
