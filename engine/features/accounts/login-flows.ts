import { EngineError } from "../../base/engine-error.ts";
import type { Entries } from "../../base/is-object.ts";
import type { OperationExecution } from "../../execute/context/execution.ts";
import { callerAccount, loggedInAccount, loginIdOf } from "./callers.ts";
import { dropCodes } from "./codes.ts";
import { handOver } from "./hand-over.ts";
import { endLogins, rotateLogin, startLogin } from "./logins.ts";
import { queueMail } from "./mail/queue-mail.ts";
import { checkPassword, confirmPassword, hashNewPassword, provenAccount, setPassword } from "./passwords.ts";
import { sourceOf, write } from "./write.ts";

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
  const login = await write(execution, (unit) => rotateLogin(unit, refreshToken as string));
  if (!login) throw new EngineError("UNAUTHENTICATED", "The refresh token is not valid. Log in again.");
  return handOver(execution, login);
}

export async function logOut(execution: OperationExecution, { everywhere }: Entries): Promise<boolean> {
  const ended = await write(execution, async (unit) => {
    const account = await loggedInAccount(unit);
    const only = everywhere ? undefined : loginIdOf(execution.caller.auth);
    return account ? endLogins(unit, account.id, { only }) : 0;
  });
  sourceOf(execution)?.setCookie?.("", 0);
  return ended > 0;
}

export async function changePassword(execution: OperationExecution, args: Entries): Promise<boolean> {
  const { oldPassword, newPassword } = args as { oldPassword: string; newPassword: string };
  const { email } = await write(execution, callerAccount);
  checkPassword(newPassword, email);
  const proof = await confirmPassword(execution, email, oldPassword);
  const hash = await hashNewPassword(execution, newPassword);
  await write(execution, async (unit) => {
    const account = await provenAccount(unit, proof);
    await setPassword(unit, account, hash);
    await endLogins(unit, account.id, { except: loginIdOf(execution.caller.auth) });
    await dropCodes(unit, account.id);
    await queueMail(unit, { kind: "passwordChanged", to: account.email, account: account.key[0] });
  });
  return true;
}
