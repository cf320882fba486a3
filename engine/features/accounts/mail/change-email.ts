import { badInput, EngineError } from "../../../base/engine-error.ts";
import type { Entries } from "../../../base/is-object.ts";
import type { OperationExecution } from "../../../execute/context/execution.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { accountById, checkEmail, markVerified, readAccount, type Account } from "../account.ts";
import { dropCodes } from "../codes.ts";
import { spend, type Limit } from "../guesses.ts";
import { endLogins, ownLoginId } from "../logins.ts";
import { callerAccount, recentAccount } from "../own-login.ts";
import { confirmPassword, provenAccount } from "../passwords.ts";
import { write } from "../write.ts";
import { checkLinkCode, issueLinkCode, takeLinkCode } from "./mailed-codes.ts";
import { countMail, queueMail } from "./queue-mail.ts";

const BY_ACCOUNT: Limit = { burst: 5, everyMs: 10 * 60_000 };

/** It answers the same for an address that is taken, whose owner the job then tells instead. */
export async function requestEmailChange(execution: OperationExecution, args: Entries): Promise<boolean> {
  const { newEmail, password } = args as { newEmail: string; password?: string | null };
  const { id, email } = await write(execution, password ? callerAccount : passwordlessAccount);
  if (newEmail === email) throw badInput("The account has this email already.", { fields: ["newEmail"] });
  checkEmail(newEmail, "newEmail");
  const proof = password ? await confirmPassword(execution, email, password) : undefined;
  await spend(execution, `change email ${id}`, BY_ACCOUNT);
  await countMail(execution, "changeEmail", newEmail);

  await write(execution, async (unit) => {
    const account = await callerAccount(unit);
    if (proof) await provenAccount(unit, proof);
    // Nobody learns this code. It stands for the change until the job replaces it, so whatever voids codes stops the job too.
    await issueLinkCode(unit, "changeEmail", { ...account, newEmail });
    const about = { account: account.key[0], newEmail };
    await queueMail(unit, { kind: "changeEmail", to: newEmail, ...about });
    await queueMail(unit, { kind: "emailChangeRequested", to: account.email, ...about });
  });
  return true;
}

/** It needs the account's login. Otherwise a stranger could have someone confirm the stranger's account as their own. */
export async function changeEmail(execution: OperationExecution, { code }: Entries): Promise<boolean> {
  await checkLinkCode(execution, "changeEmail", code as string);
  await write(execution, async (unit) => {
    const { id, key, email, newEmail } = await takeLinkCode(unit, "changeEmail", code as string);
    if ((await callerAccount(unit)).id !== id)
      throw new EngineError("FORBIDDEN", "Log in to the account that asked for this change first.");
    const { type } = execution.runtime.model.accounts!;
    await unit.writes.update(unit, type, key, { email: newEmail }, { unchecked: true });

    // A hook may have stored another address than the one that was proved.
    const changed = await accountById(unit, id);
    if (changed?.email.toLowerCase() === newEmail!.toLowerCase()) await markVerified(unit, changed);
    await endLogins(unit, id, { except: ownLoginId(execution) });
    await dropCodes(unit, id);
    await queueMail(unit, { kind: "emailChanged", to: email, account: key[0], newEmail: newEmail! });
  });
  return true;
}

/** An account that has no password proves itself by a recent login. */
async function passwordlessAccount(unit: UnitOfWork): Promise<Account> {
  const { id } = await callerAccount(unit);
  if ((await readAccount(unit.execution.runtime, unit.transaction, "id", id))!.password)
    throw badInput("Give the account's password too.", { fields: ["password"] });
  return recentAccount(unit);
}
