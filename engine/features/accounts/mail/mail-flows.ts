import { EngineError } from "../../../base/engine-error.ts";
import type { Entries } from "../../../base/is-object.ts";
import type { OperationExecution } from "../../../execute/context/execution.ts";
import { markVerified } from "../account.ts";
import { dropPasskeysAndProviders } from "../clean-up.ts";
import { guess } from "../guesses.ts";
import { handOver } from "../hand-over.ts";
import { startLogin } from "../logins.ts";
import { loggedInAccount } from "../own-login.ts";
import { checkPassword } from "../password-policy.ts";
import { confirmPassword, hashNewPassword, provenAccount, replacePassword } from "../passwords.ts";
import { addressOf, write } from "../write.ts";
import { changeEmail, requestEmailChange } from "./change-email.ts";
import type { MailKindName } from "./mail-kinds.ts";
import { checkLinkCode, claimAccount, takeLinkCode, takeLoginCode, wrongCode } from "./mailed-codes.ts";
import { countMail, queueMail } from "./queue-mail.ts";

export const MAIL_FLOWS = {
  requestVerification: requestMail("verifyEmail"),
  verifyEmail,
  requestPasswordReset: requestMail("resetPassword"),
  resetPassword,
  requestLoginCode: requestMail("logInWithCode"),
  logInWithCode,
  requestEmailChange,
  changeEmail,
};

/** Only the job looks for the account, so neither the answer nor its time can tell whether there is one. */
function requestMail(kind: MailKindName) {
  return async (execution: OperationExecution, { email }: Entries): Promise<boolean> => {
    await countMail(execution, kind, email as string);
    await write(execution, (unit) => queueMail(unit, { kind, to: email as string }));
    return true;
  };
}

/** The code alone is not enough: its reader would verify an account that a stranger has signed up, and has the password of. */
async function verifyEmail(execution: OperationExecution, args: Entries): Promise<boolean> {
  const { code, password } = args as { code: string; password?: string | null };
  const { email } = await checkLinkCode(execution, "verifyEmail", code);
  const proof = password
    ? await confirmPassword(execution, email, password, { unverified: true })
    : undefined;
  await write(execution, async (unit) => {
    const account = await takeLinkCode(unit, "verifyEmail", code);
    const own = proof ? await provenAccount(unit, proof) : await loggedInAccount(unit);
    if (own?.id !== account.id) {
      const message = "Give the account's password too, or log in to it first. If you have none, reset it.";
      throw new EngineError("FORBIDDEN", message, { fields: ["password"] });
    }
    await markVerified(unit, account);
  });
  return true;
}

/** Whoever had the old password may have added a passkey or a link, so those go too, unless the owner keeps them. */
async function resetPassword(execution: OperationExecution, args: Entries): Promise<boolean> {
  const { code, newPassword } = args as { code: string; newPassword: string };
  const { email } = await checkLinkCode(execution, "resetPassword", code);
  await checkPassword(newPassword, email);
  const hash = await hashNewPassword(execution, newPassword);
  await write(execution, async (unit) => {
    const account = await claimAccount(unit, await takeLinkCode(unit, "resetPassword", code));
    if (!args.keepPasskeysAndProviders) await dropPasskeysAndProviders(unit, account.id);
    await replacePassword(unit, account, hash, addressOf(execution));
  });
  return true;
}

async function logInWithCode(execution: OperationExecution, args: Entries): Promise<Entries> {
  const { email, code, cookie } = args as { email: string; code: string; cookie?: boolean | null };
  const login = await guess(execution, `login code ${email}`, () =>
    write(execution, async (unit) => {
      const account = await takeLoginCode(unit, email, code);
      return account && startLogin(unit, await claimAccount(unit, account), "code", cookie === true);
    }),
  );
  if (!login) throw wrongCode();
  return handOver(execution, login);
}
