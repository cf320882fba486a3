import { badInput } from "../../base/engine-error.ts";
import type { Entries } from "../../base/is-object.ts";
import type { OperationExecution } from "../../execute/context/execution.ts";
import { throughHook } from "../auth/authenticate.ts";
import { claimsOf } from "./callers.ts";
import { noteInLog } from "./flow-log.ts";
import { proofIn, type IssuedLogin } from "./logins.ts";
import { signLoginToken } from "./tokens.ts";
import { sourceOf } from "./write.ts";

const TOKEN_SECONDS = 15 * 60;

/** The value of a `Login`, once its transaction is committed. Its `account` is read as the new caller. */
export async function handOver(
  execution: OperationExecution,
  { login, account, secret }: IssuedLogin,
): Promise<Entries> {
  const { runtime, customRoot } = execution;
  noteInLog(execution, { sub: account.sub });
  const own = claimsOf(account, login.id);
  const claims = runtime.hooks?.authenticate ? await throughHook(runtime, own) : own;
  customRoot?.readAs(claims);
  const row = runtime.callerOf(claims).may(runtime.model.accounts!.type, "READ") ? account.key[0] : null;

  if (login.kind === "cookie") {
    cookieSetterOf(execution)(secret, Math.floor((login.expires - login.refreshed) / 1000));
    return { expiresAt: new Date(login.expires).toISOString(), account: row };
  }
  const iat = Math.floor(login.refreshed / 1000);
  const exp = Math.min(iat + TOKEN_SECONDS, Math.floor(login.expires / 1000));
  const proof = await proofIn(secret);
  return {
    token: await signLoginToken(runtime, { sub: account.sub, proof, iat, exp }),
    refreshToken: secret,
    expiresAt: new Date(exp * 1000).toISOString(),
    account: row,
  };
}

export function cookieSetterOf(execution: OperationExecution): (value: string, seconds: number) => void {
  const setCookie = sourceOf(execution)?.setCookie;
  if (setCookie) return setCookie;
  throw badInput(
    "`cookie: true` needs an HTTP request to a server, from a page of this server's own origin or of one that --cors names.",
  );
}
