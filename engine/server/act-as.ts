import { describeRow, keyFrom } from "../api/keys.ts";
import { readActingToken } from "../base/acting-token.ts";
import { EngineError } from "../base/engine-error.ts";
import { COOKIE_SCHEME } from "../execute/context/account-service.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import { readAccount } from "../features/accounts/account.ts";
import { claimsOf } from "../features/accounts/callers.ts";
import { awaitsVerification } from "../features/accounts/logins.ts";
import { revisionOf } from "../features/accounts/revision.ts";
import { readLatest } from "../features/accounts/write.ts";
import { actings, isActing } from "../features/auth/acting.ts";
import { authenticate, throughHook, watchLogin } from "../features/auth/authenticate.ts";
import type { Claims } from "../plan/caller.ts";

/**
 * The claims of the caller whom an acting token names, if its holder is an admin now. They are what that caller's own
 * token would give, but with no `sid`, so they open no login, and with `act` (RFC 8693), which names the admin.
 */
export async function actAs(runtime: Runtime, authorization: string): Promise<Claims | null> {
  const { target, own } = readActingToken(authorization.slice("Bearer ".length)) ?? {};
  const ownHeader = !own || own.startsWith(COOKIE_SCHEME) ? own : `Bearer ${own}`;
  if (!target || (ownHeader && isActing(ownHeader)))
    throw new EngineError("UNAUTHENTICATED", "The token is not well formed.");
  const admin = await authenticate(runtime, ownHeader);
  if (!admin || !runtime.callerOf(admin).isAdmin)
    throw new EngineError("FORBIDDEN", "Only an admin may act as someone else.");

  const { claims: given, id } =
    "account" in target ? await accountClaims(runtime, target.account) : { ...target, id: null };
  if (!given) return null;
  const acted = {
    ...Object.fromEntries(Object.entries(given).filter(([name]) => name !== "sid" && name !== "exp")),
    act: { sub: admin.sub ?? null },
    ...(admin.exp !== undefined && { exp: admin.exp }),
  };
  const claims = runtime.hooks?.authenticate ? await throughHook(runtime, acted) : acted;

  actings.set(claims, {
    renew: async () => (await actAs(runtime, authorization))!,
    watch(changed) {
      const stops = [watchLogin(runtime, admin, changed), id && revisionOf(runtime).watch(id, changed)];
      return () => stops.forEach((stop) => stop && stop());
    },
  });
  return claims;
}

async function accountClaims(
  runtime: Runtime,
  given: unknown,
): Promise<{ claims: Claims; id: string | null }> {
  if (!runtime.accounts) throw new EngineError("UNAUTHENTICATED", "There are no accounts to act as.");
  const { type } = runtime.model.accounts!;
  const key = keyFrom(type, given);
  const account = await readLatest(runtime, (session) => readAccount(runtime, session, "key", key[0]));
  if (!account) throw new EngineError("UNAUTHENTICATED", `There is no ${describeRow(type, key)} to act as.`);
  if (awaitsVerification(runtime, account))
    throw new EngineError("FORBIDDEN", "The account's email is not verified, so it cannot log in.");
  return { claims: claimsOf(account, ""), id: account.id };
}
