import { badInput, EngineError } from "../../base/engine-error.ts";
import type { Entries } from "../../base/is-object.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { begin } from "../../execute/execute.ts";
import { accountByEmail, createAccount, markVerified, type Account } from "./account.ts";
import { dropCredentials } from "./clean-up.ts";
import { forgetGuesses } from "./guesses.ts";
import { checkPassword } from "./password-policy.ts";
import { hashNewPassword, passwordOf, setPassword } from "./passwords.ts";
import { write } from "./write.ts";

export interface NewAccount {
  readonly email: string;
  readonly password: string;
  readonly roles?: readonly string[] | undefined;
  /** Its other fields. */
  readonly input?: Entries | undefined;
  /** Whether an account that has this email already is taken over. */
  readonly reset?: boolean | undefined;
}

/** Makes an account for whoever runs the server, whose word verifies its email. */
export async function addAccount(runtime: Runtime, wanted: NewAccount): Promise<Account> {
  const { accounts } = runtime.model;
  if (!accounts) throw badInput("The schema has no accounts. Add @accounts to the type that holds them.");
  const { email, password, roles, input, reset } = wanted;
  if (roles && !accounts.roles)
    throw badInput(`${accounts.type.name} has no roles. Add the field \`roles: [String!]!\` to it.`);
  await checkPassword(password, email);
  const execution = begin(runtime, undefined);
  const hash = await hashNewPassword(execution, password);
  const values = { ...input, ...(roles && { roles }) };

  return write(execution, async (unit) => {
    const existing = await accountByEmail(unit, email);
    if (existing && !reset)
      throw new EngineError(
        "UNIQUE_VIOLATION",
        `There is an account for ${email} already. Add --reset to end its logins and give it a new password.`,
      );
    if (existing) {
      // Anyone may have signed up with that address, so they keep no way in.
      await dropCredentials(unit, [existing.id]);
      if (Object.keys(values).length > 0) await unit.writes.update(unit, accounts.type, existing.key, values);
    }
    const account = existing ?? (await createAccount(unit, { ...values, email }));
    await setPassword(unit, account.id, hash);
    await forgetGuesses(unit, passwordOf(account.email));
    return markVerified(unit, { ...account, verified: false });
  });
}
