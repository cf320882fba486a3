import type { Accounts, Scalar } from "../../../../schema/model.ts";
import { leafValue } from "../../../api/leaf-value.ts";
import { badInput, details, EngineError } from "../../../base/engine-error.ts";
import type { Entries } from "../../../base/is-object.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { accountByEmail, accountById, createAccount, markVerified, type Account } from "../account.ts";
import { awaitsVerification } from "../logins.ts";
import { permitFields } from "../sign-up.ts";
import { findIdentities, identityId, putIdentity, type Identity } from "./identities.ts";
import type { Profile } from "./presets.ts";

/**
 * The account that a profile logs in to: the one that it is linked to, or one whose address both sides have verified,
 * or a new one. Undefined where a new one must first verify its address.
 */
export async function accountFor(
  unit: UnitOfWork,
  provider: string,
  profile: Profile,
  input: Entries,
): Promise<Account | undefined> {
  const [identity] = await findIdentities(unit.transaction, "id", identityId(profile));
  const existing =
    (identity && (await accountById(unit, identity.account))) ??
    (await accountToJoin(unit, provider, profile));
  const { account } = await link(
    unit,
    existing ?? (await signUp(unit, provider, profile, input)),
    provider,
    profile,
  );
  return !existing && awaitsVerification(unit.execution.runtime, account) ? undefined : account;
}

/** Links a profile to an account, or brings their link up to date. The provider may vouch for the account's address. */
export async function link(
  unit: UnitOfWork,
  account: Account,
  provider: string,
  profile: Profile,
): Promise<{ account: Account; identity: Identity }> {
  const id = identityId(profile);
  const [former] = await findIdentities(unit.transaction, "id", id);
  const isOwn = former?.account === account.id;
  if (former && !isOwn && (await accountById(unit, former.account)))
    throw new EngineError("CONFLICT", `This ${provider} user is linked to another account.`);
  // This also stops whoever is given a former colleague's address.
  const own = await findIdentities(unit.transaction, "account", account.id);
  if (!isOwn && own.some((each) => each.provider === provider))
    throw new EngineError(
      "CONFLICT",
      `The account is linked to another ${provider} user. Unlink that one first.`,
    );

  const created = isOwn ? former.created : unit.execution.runtime.clock.now();
  const identity = { id, account: account.id, provider, email: profile.email ?? null, created };
  await putIdentity(unit, identity);
  return { identity, account: vouchesFor(profile, account) ? await markVerified(unit, account) : account };
}

/** Whoever signed up with an address that they never proved may be lying in wait for its owner. */
async function accountToJoin(
  unit: UnitOfWork,
  provider: string,
  profile: Profile,
): Promise<Account | undefined> {
  const account = profile.verified ? await accountByEmail(unit, profile.email!) : undefined;
  if (!account || (account.verified && vouchesFor(profile, account))) return account;
  throw new EngineError(
    "CONFLICT",
    `An account has this email, but has not verified it. Log in to it another way, and then link ${provider}.`,
  );
}

async function signUp(
  unit: UnitOfWork,
  provider: string,
  profile: Profile,
  given: Entries,
): Promise<Account> {
  const accounts = unit.execution.runtime.model.accounts!;
  if (!accounts.signUp)
    throw new EngineError(
      "FORBIDDEN",
      `No account is linked to this ${provider} user, and signing up is closed.`,
    );
  try {
    const account = await createAccount(unit, {
      ...valuesFrom(accounts, provider, profile, given),
      ...given,
    });
    await permitFields(unit, account, given);
    return account;
  } catch (error) {
    // A form that asks for the rest can show what is known.
    if (error instanceof EngineError)
      Object.assign(error.extensions, {
        profile: { email: profile.email ?? null, name: profile.name ?? null },
      });
    throw error;
  }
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

/** Only A to Z are folded: the Kelvin sign is `k` in lower case, but may name another mailbox. */
function vouchesFor({ verified, email }: Profile, account: Account): boolean {
  const folded = (text: string): string => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  return verified && folded(email!) === folded(account.email);
}
