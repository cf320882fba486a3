import type { Entries } from "../../base/is-object.ts";
import type { OperationExecution } from "../../execute/context/execution.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import type { Account } from "./account.ts";
import { enrol } from "./enrol.ts";
import { spendByAddress, trustAddress, type Limit } from "./guesses.ts";
import { handOver } from "./hand-over.ts";
import { startLogin } from "./logins.ts";
import { signUpByMail } from "./mail/sign-up-by-mail.ts";
import { checkPassword } from "./password-policy.ts";
import { hashNewPassword, passwordOf, setPassword } from "./passwords.ts";
import { addressOf, write } from "./write.ts";

/** Each one costs a hash, and may tell whether an email is taken. */
const BY_ADDRESS: Limit = { burst: 100, everyMs: 10_000 };

export async function signUp(execution: OperationExecution, args: Entries): Promise<Entries> {
  const { input, password, cookie } = args as { input: Entries; password: string; cookie?: boolean | null };
  await checkPassword(password, input.email as string);
  await spendByAddress(execution, "sign up", BY_ADDRESS);
  const hash = await hashNewPassword(execution, password);

  async function withPassword(unit: UnitOfWork): Promise<Account> {
    const account = await enrol(unit, input);
    await setPassword(unit, account.id, hash);
    return account;
  }

  if (execution.runtime.model.accounts!.requireVerified) {
    // The counts of guesses are left alone, since a change in them would tell that the email was free.
    await write(execution, (unit) => signUpByMail(unit, input.email as string, withPassword));
    return {};
  }
  const login = await write(execution, async (unit) => {
    const account = await withPassword(unit);
    await trustAddress(unit, passwordOf(account.email), addressOf(execution));
    return startLogin(unit, account, "password", cookie === true);
  });
  return handOver(execution, login);
}
