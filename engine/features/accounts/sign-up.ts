import type { StoredField } from "../../../schema/model.ts";
import { details, EngineError } from "../../base/engine-error.ts";
import type { Entries } from "../../base/is-object.ts";
import type { OperationExecution } from "../../execute/context/execution.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { begin } from "../../execute/execute.ts";
import { permitEmbedded } from "../../execute/write/permissions.ts";
import { couldSet } from "../../execute/write/settable.ts";
import { transact } from "../../execute/write/transact.ts";
import { createAccount, type Account } from "./account.ts";
import { claimsOf } from "./callers.ts";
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

  async function enrol(unit: UnitOfWork): Promise<Account> {
    const account = await createAccount(unit, input);
    await permitFields(unit, account, input);
    await setPassword(unit, account.id, hash);
    return account;
  }

  if (execution.runtime.model.accounts!.requireVerified) {
    // The counts of guesses are left alone, since a change in them would tell that the email was free.
    await write(execution, (unit) => signUpByMail(unit, input.email as string, enrol));
    return {};
  }
  const login = await write(execution, async (unit) => {
    const account = await enrol(unit);
    await trustAddress(unit, passwordOf(account.email), addressOf(execution));
    return startLogin(unit, account, "password", cookie === true);
  });
  return handOver(execution, login);
}

/** The type's own rules do not bear on signing up, but those of its fields do. They judge the new account as the caller. */
export async function permitFields(outer: UnitOfWork, account: Account, input: Entries): Promise<void> {
  const { runtime } = outer.execution;
  if (!runtime.model.guarded) return;
  const { type, email } = runtime.model.accounts!;
  const execution = Object.assign(begin(runtime, claimsOf(account, "")), { unit: outer });
  await transact(execution, async (unit) => {
    for (const [name, value] of Object.entries(input)) {
      const field = type.fields.get(name) as StoredField;
      if (field === email || value === undefined) continue;
      if (field.kind === "value") permitEmbedded(unit, field, value, "CREATE");
      if (!(await couldSet(unit, type, account.key, field)))
        throw new EngineError(
          "FORBIDDEN",
          `No rule allows you to create ${type.name}.${name}.`,
          details(type, [field]),
        );
    }
  });
}
