import { badInput } from "../../../base/engine-error.ts";
import type { Entries } from "../../../base/is-object.ts";
import { readLoginProviders, type LoginProvider } from "../../../base/login-providers.ts";
import { memoize } from "../../../base/memoize.ts";
import type { EngineOptions } from "../../../base/options.ts";
import type { OperationExecution } from "../../../execute/context/execution.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import type { Account } from "../account.ts";
import { issueCode, takeCode } from "../codes.ts";
import { spendByAddress, type Limit } from "../guesses.ts";
import { handOver } from "../hand-over.ts";
import { listedPage } from "../login-origins.ts";
import { ownLogin, ownLoginId, startLogin } from "../logins.ts";
import { MAIL_FLOWS } from "../mail/mail-flows.ts";
import { recentAccount } from "../own-login.ts";
import { openTicket, sealTicket, spendTicket, startAgain, TICKET_LIFE_MS, type Ticket } from "../tickets.ts";
import { readLatest, write } from "../write.ts";
import { deleteIdentity, findIdentities, type Identity } from "./identities.ts";
import { accountFor, link } from "./join-account.ts";
import type { Checks } from "./oauth-client.ts";
import type { Profile } from "./presets.ts";

/** Each one is a request to the provider, which may shut out a client that fails too often. */
const BY_ADDRESS: Limit = { burst: 100, everyMs: 1000 };

const FLOW = "provider flow";
/** A profile that waits for the fields of its new account, or to be linked. The provider's code serves only once. */
const WAITING = "provider profile";

interface Flow extends Checks {
  readonly provider: string;
  /** The login that began it, if any. */
  readonly login?: string | undefined;
}

const providersOf = memoize(({ loginProvider }: EngineOptions) => readLoginProviders(loginProvider));
const oauthClient = () => import("./oauth-client.ts");

export async function loginProviders({ runtime }: OperationExecution): Promise<string[]> {
  return [...providersOf(runtime.options).keys()];
}

export async function startProviderLogin(execution: OperationExecution, args: Entries): Promise<Entries> {
  const { runtime } = execution;
  const provider = providerNamed(runtime.options, args.provider as string);
  const { href } = listedPage(runtime.options, "redirectTo", args.redirectTo as string);
  if (/[?#]/.test(href)) throw badInput("`redirectTo` cannot have a query or a fragment.");
  const { url, checks } = await (await oauthClient()).authorize(runtime, provider, href);
  const flow: Flow = { ...checks, provider: provider.name, login: ownLoginId(execution) };
  return { url, flow: await sealTicket(runtime, FLOW, flow) };
}

export async function logInWithProvider(execution: OperationExecution, args: Entries): Promise<Entries> {
  const flow = await openTicket<Flow>(execution.runtime, FLOW, args.flow as string);
  const answer = await answerTo(execution, flow, args.url as string);
  const waiting = await write(execution, (unit) => takeCode<Profile>(unit, WAITING, flow.id));
  const profile = waiting?.data ?? (await redeem(execution, flow, answer));
  const hold = (unit: UnitOfWork) =>
    issueCode(unit, { purpose: WAITING, code: flow.id, data: profile, lifeMs: TICKET_LIFE_MS });

  const outcome = await write(execution, async (unit) => {
    await spendTicket(unit, flow);
    const found = await accountFor(unit, flow.provider, profile, (args.input ?? {}) as Entries);
    if ("account" in found) return startLogin(unit, found.account, flow.provider, args.cookie === true);
    await hold(unit);
    return found;
  }).catch(async (error: unknown) => {
    await write(execution, hold);
    throw error;
  });
  if ("login" in outcome) return handOver(execution, outcome);
  await MAIL_FLOWS.requestLoginCode(execution, { email: outcome.unproved });
  return {};
}

/** The flow is one that this login began, or one that could not log in and so led its holder to log in another way. */
export async function linkProvider(execution: OperationExecution, args: Entries): Promise<Entries> {
  const flow = await openTicket<Flow>(execution.runtime, FLOW, args.flow as string);
  const answer = await answerTo(execution, flow, args.url as string);
  const linkTo = async (unit: UnitOfWork, account: Account, profile: Profile): Promise<Entries> =>
    shown((await link(unit, account, flow.provider, profile)).identity);

  const linked = await write(execution, async (unit) => {
    const account = await recentAccount(unit);
    const waiting = await takeCode<Profile>(unit, WAITING, flow.id);
    return waiting && linkTo(unit, account, waiting.data);
  });
  if (linked) return linked;

  if (flow.login !== ownLoginId(execution)) throw startAgain();
  const profile = await redeem(execution, flow, answer);
  return write(execution, async (unit) => {
    await spendTicket(unit, flow);
    return linkTo(unit, await recentAccount(unit), profile);
  });
}

export function unlinkProvider(execution: OperationExecution, args: Entries): Promise<boolean> {
  return write(execution, async (unit) => {
    const own = await findIdentities(unit.transaction, "account", (await recentAccount(unit)).id);
    const identity = own.find(({ provider }) => provider === args.provider);
    if (identity) await deleteIdentity(unit, identity.id);
    return identity !== undefined;
  });
}

export function myProviders(execution: OperationExecution): Promise<Entries[] | undefined> {
  return readLatest(execution.runtime, async (session) => {
    const login = await ownLogin(execution, session);
    return login && (await findIdentities(session, "account", login.account)).map(shown);
  });
}

/** The provider's answer, if it came back to this flow's page with this flow's state. */
async function answerTo(
  execution: OperationExecution,
  flow: Ticket<Flow>,
  url: string,
): Promise<URLSearchParams> {
  const { origin, pathname, searchParams } = listedPage(execution.runtime.options, "url", url);
  // A page of its own for each provider then keeps one provider from passing on another's code.
  if (origin + pathname !== flow.redirectTo)
    throw badInput(`\`url\` takes the address that the provider sent the person to, at ${flow.redirectTo}.`);
  if (searchParams.get("state") !== flow.state) throw startAgain();
  await spendByAddress(execution, "provider", BY_ADDRESS);
  return searchParams;
}

async function redeem(
  { runtime }: OperationExecution,
  flow: Flow,
  answer: URLSearchParams,
): Promise<Profile> {
  return (await oauthClient()).redeem(runtime, providerNamed(runtime.options, flow.provider), flow, answer);
}

function providerNamed(options: EngineOptions, name: string): LoginProvider {
  const providers = providersOf(options);
  const provider = providers.get(name);
  if (provider) return provider;
  const known = providers.size > 0 ? `Use ${[...providers.keys()].join(" or ")}, or add` : "Add";
  throw badInput(`There is no such provider. ${known} one with --login-provider.`);
}

function shown({ provider, email, created }: Identity): Entries {
  return { provider, email, createdAt: new Date(created).toISOString() };
}
