import { EngineError } from "../../../base/engine-error.ts";
import type { Entries } from "../../../base/is-object.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { accountByEmail, accountById, markVerified, type Account } from "../account.ts";
import { announce } from "../mail/queue-mail.ts";
import { findIdentities, identityId, putIdentity, type Identity } from "./identities.ts";
import { newAccount } from "./new-account.ts";
import type { Profile } from "./presets.ts";

/**
 * The account that a profile logs in to: the one that it is linked to, or one whose address both sides have verified,
 * or a new one. Where an address must be proved first, nothing is linked, so a second try cannot tell if it was free.
 */
export async function accountFor(
  unit: UnitOfWork,
  provider: string,
  profile: Profile,
  input: Entries,
): Promise<{ account: Account } | { unproved: string }> {
  const [identity] = await findIdentities(unit.transaction, "id", identityId(profile));
  const existing =
    (identity && (await accountById(unit, identity.account))) ??
    (await accountToJoin(unit, provider, profile));
  if (existing) return link(unit, existing, provider, profile);

  const { account, email } = await newAccount(unit, provider, profile, input).catch((error: unknown) => {
    // A form that asks for the rest can show what is known.
    const known = { email: profile.email ?? null, name: profile.name ?? null };
    if (error instanceof EngineError) Object.assign(error.extensions, { profile: known });
    throw error;
  });
  const { requireVerified } = unit.execution.runtime.model.accounts!;
  if (!account || (requireVerified && !vouchesFor(profile, account))) return { unproved: email };
  return link(unit, account, provider, profile);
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
  if (!isOwn) await announce(unit, "providerLinked", account);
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

/** Only A to Z are folded: the Kelvin sign is `k` in lower case, but may name another mailbox. */
function vouchesFor({ verified, email }: Profile, account: Account): boolean {
  const folded = (text: string): string => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  return verified && folded(email!) === folded(account.email);
}
