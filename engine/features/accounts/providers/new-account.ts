import type { Accounts, Scalar } from "../../../../schema/model.ts";
import { leafValue } from "../../../api/leaf-value.ts";
import { badInput, details, EngineError } from "../../../base/engine-error.ts";
import type { Entries } from "../../../base/is-object.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import type { Account } from "../account.ts";
import { enrol } from "../enrol.ts";
import { enrolUnlessTaken } from "../mail/sign-up-by-mail.ts";
import type { Profile } from "./presets.ts";

/** Makes an account, as `signUp` does. Under `requireVerified`, an email that is taken gives no account and no error. */
export async function newAccount(
  unit: UnitOfWork,
  provider: string,
  profile: Profile,
  given: Entries,
): Promise<{ account: Account | undefined; email: string }> {
  const accounts = unit.execution.runtime.model.accounts!;
  if (!accounts.signUp)
    throw new EngineError(
      "FORBIDDEN",
      `No account is linked to this ${provider} user, and signing up is closed.`,
    );
  const input: Entries = { ...valuesFrom(accounts, provider, profile, given), ...given };
  const email = input.email as string | null;
  if (email === null)
    throw badInput("An account's email cannot be null.", details(accounts.type, [accounts.email]));

  const make = (inner: UnitOfWork): Promise<Account> => enrol(inner, input, given);
  const account = await (accounts.requireVerified ? enrolUnlessTaken(unit, email, make) : make(unit));
  return { account, email: account?.email ?? email };
}

/** The email, and the name where the type has a plain field for it that its owner could have set. */
function valuesFrom({ type, email }: Accounts, provider: string, profile: Profile, given: Entries): Entries {
  const values: Record<string, unknown> = {};
  if (given.email === undefined) {
    const where = details(type, [email]);
    if (!profile.email) throw badInput(`${provider} gave no email. Give one in \`input\`.`, where);
    values.email = leafValue(email.type as Scalar, profile.email, `The email from ${provider}`, where);
  }
  const name = type.fields.get("name");
  const isPlain =
    name?.kind === "value" && name.type.name === "String" && !name.list && name.rules.length === 0;
  if (isPlain && name.visible.create && !type.key.fields.includes(name) && profile.name)
    values.name = profile.name;
  return values;
}
