import { EngineError } from "../../base/engine-error.ts";
import type { Entries } from "../../base/is-object.ts";
import type { OperationExecution } from "../../execute/context/execution.ts";
import { noteInLog } from "./flow-log.ts";
import { cookieSetterOf, handOver } from "./hand-over.ts";
import { endLogins, ownLogin, ownLoginId, rotateLogin, startLogin } from "./logins.ts";
import { callerAccount, loggedInAccount } from "./own-login.ts";
import { checkPassword } from "./password-policy.ts";
import { confirmPassword, hashNewPassword, provenAccount, replacePassword } from "./passwords.ts";
import { addressOf, sourceOf, write } from "./write.ts";

export async function logIn(
  execution: OperationExecution,
  { email, password, cookie }: Entries,
): Promise<Entries> {
  const proof = await confirmPassword(execution, email as string, password as string);
  const login = await write(execution, async (unit) =>
    startLogin(unit, await provenAccount(unit, proof), "password", cookie === true),
  );
  return handOver(execution, login);
}

export async function refreshLogin(
  execution: OperationExecution,
  { refreshToken }: Entries,
): Promise<Entries> {
  // The refusal comes after the commit, which may have ended the login.
  const outcome = await write(execution, (unit) => rotateLogin(unit, refreshToken as string));
  if (outcome && "login" in outcome) return handOver(execution, outcome);
  if (outcome) noteInLog(execution, { sub: outcome.reused.sub, alert: "refresh token reused" });
  throw new EngineError("UNAUTHENTICATED", "The refresh token is not valid. Log in again.");
}

export async function logOut(execution: OperationExecution, { everywhere }: Entries): Promise<boolean> {
  const ended = await write(execution, async (unit) => {
    const account = await loggedInAccount(unit);
    const only = everywhere ? undefined : ownLoginId(execution);
    return account ? endLogins(unit, account.id, { only }) : 0;
  });
  sourceOf(execution)?.setCookie?.("", 0);
  return ended > 0;
}

/** The caller gets a new login, since the one that they have may be the very one that a thief has copied. */
export async function changePassword(execution: OperationExecution, args: Entries): Promise<Entries> {
  const { oldPassword, newPassword } = args as { oldPassword: string; newPassword: string };
  const { email, inCookie } = await write(execution, async (unit) => ({
    email: (await callerAccount(unit)).email,
    inCookie: args.cookie === true || (await ownLogin(execution, unit.transaction))?.kind === "cookie",
  }));
  if (inCookie) cookieSetterOf(execution);
  await checkPassword(newPassword, email);
  const proof = await confirmPassword(execution, email, oldPassword);
  const hash = await hashNewPassword(execution, newPassword);
  const login = await write(execution, async (unit) => {
    const account = await provenAccount(unit, proof);
    await replacePassword(unit, account, hash, addressOf(execution));
    return startLogin(unit, account, "password", inCookie);
  });
  return handOver(execution, login);
}
