import { badInput, EngineError } from "../../../base/engine-error.ts";
import type { Entries } from "../../../base/is-object.ts";
import type { OperationExecution } from "../../../execute/context/execution.ts";
import { accountById } from "../account.ts";
import { noteInLog } from "../flow-log.ts";
import { handOver } from "../hand-over.ts";
import { ownLogin, ownLoginId, startLogin } from "../logins.ts";
import { announce } from "../mail/queue-mail.ts";
import { recentAccount } from "../own-login.ts";
import { digest } from "../secrets.ts";
import { spendTicket, startAgain } from "../tickets.ts";
import { readLatest, write } from "../write.ts";
import { beginCeremony, readAnswer, textIn } from "./challenges.ts";
import { deletePasskey, findPasskeys, putPasskey, type Passkey } from "./stored-passkeys.ts";

const MOST_PASSKEYS = 50;
const LONGEST_NAME = 100;

const ceremonies = () => import("./ceremonies.ts");

export async function startPasskeyRegistration(
  execution: OperationExecution,
  args: Entries,
): Promise<object> {
  const { runtime } = execution;
  const { account, existing } = await write(execution, async (unit) => {
    const own = await recentAccount(unit);
    return { account: own, existing: await findPasskeys(unit.transaction, "account", own.id) };
  });
  mustHaveRoom(existing);
  const ceremony = await beginCeremony(runtime, "add passkey", args.origin as string, ownLoginId(execution));
  const user = { handle: await handleOf(account.id), email: account.email };
  return (await ceremonies()).creationOptions(ceremony, user, existing);
}

export async function addPasskey(execution: OperationExecution, args: Entries): Promise<Entries> {
  const { runtime } = execution;
  const name = (args.name as string | null | undefined)?.trim() || null;
  if (name && (name.length > LONGEST_NAME || /\p{Cc}/u.test(name)))
    throw badInput(`A passkey's name is one line of at most ${LONGEST_NAME} characters.`, {
      fields: ["name"],
    });
  const { ceremony, ticket } = await readAnswer(runtime, "add passkey", args.response);
  if (ticket.login !== ownLoginId(execution)) throw startAgain();
  const key = await (await ceremonies()).verifyCreation(ceremony, args.response).catch((error: Error) => {
    throw badInput(`The passkey was refused: ${error.message.slice(0, 200)}`);
  });

  return write(execution, async (unit) => {
    const account = await recentAccount(unit);
    await spendTicket(unit, ticket);
    mustHaveRoom(await findPasskeys(unit.transaction, "account", account.id));
    // An authenticator chooses its own ids, so this one could be meant to displace someone else's.
    if ((await findPasskeys(unit.transaction, "id", key.id)).length > 0)
      throw new EngineError("CONFLICT", "This passkey has already been added.");
    const owner = { account: account.id, handle: await handleOf(account.id) };
    const passkey = { ...key, ...owner, name, created: runtime.clock.now(), used: null };
    await putPasskey(unit, passkey);
    await announce(unit, "passkeyAdded", account);
    return shown(passkey);
  });
}

export async function startPasskeyLogin({ runtime }: OperationExecution, args: Entries): Promise<object> {
  const ceremony = await beginCeremony(runtime, "passkey login", args.origin as string);
  return (await ceremonies()).requestOptions(ceremony);
}

export async function logInWithPasskey(execution: OperationExecution, args: Entries): Promise<Entries> {
  const { runtime } = execution;
  const { id, userHandle, ceremony, ticket } = await readAnswer(runtime, "passkey login", args.response);
  const [known] = await readLatest(runtime, (session) => findPasskeys(session, "id", id));
  if (!known || typeof userHandle !== "string" || textIn(userHandle) !== known.handle) throw refused();
  const { verifyAssertion } = await ceremonies();
  const counter = await verifyAssertion(ceremony, args.response, known).catch(() =>
    Promise.reject(refused()),
  );

  const login = await write(execution, async (unit) => {
    await spendTicket(unit, ticket);
    const [passkey] = await findPasskeys(unit.transaction, "id", id);
    // It may have been removed meanwhile.
    if (passkey?.publicKey !== known.publicKey) throw refused();
    const account = await accountById(unit, passkey.account);
    if (!account) throw refused();
    // Most passkeys count no signatures. Where one does, a count that has not risen is the sign of a copy.
    if (passkey.counter > 0 && counter <= passkey.counter) {
      noteInLog(execution, { sub: account.sub, alert: "passkey copied" });
      throw refused();
    }
    await putPasskey(unit, { ...passkey, counter, used: runtime.clock.now() });
    return startLogin(unit, account, "passkey", args.cookie === true);
  });
  return handOver(execution, login);
}

export function myPasskeys(execution: OperationExecution): Promise<Entries[] | undefined> {
  return readLatest(execution.runtime, async (session) => {
    const login = await ownLogin(execution, session);
    return login && (await findPasskeys(session, "account", login.account)).map(shown);
  });
}

export function removePasskey(execution: OperationExecution, args: Entries): Promise<boolean> {
  return write(execution, async (unit) => {
    const own = await findPasskeys(unit.transaction, "account", (await recentAccount(unit)).id);
    const passkey = own.find(({ id }) => id === args.id);
    if (passkey) await deletePasskey(unit, passkey.id);
    return passkey !== undefined;
  });
}

/** An authenticator keeps one passkey for each handle, and shows handles without asking who holds it. */
function handleOf(account: string): Promise<string> {
  return digest(`passkey ${account}`);
}

function mustHaveRoom(existing: readonly Passkey[]): void {
  if (existing.length >= MOST_PASSKEYS)
    throw new EngineError(
      "LIMIT_EXCEEDED",
      `An account may have ${MOST_PASSKEYS} passkeys. Remove one first.`,
    );
}

function shown({ id, name, created, used }: Passkey): Entries {
  const text = (time: number): string => new Date(time).toISOString();
  return { id, name, createdAt: text(created), usedAt: used === null ? null : text(used) };
}

function refused(): EngineError {
  return new EngineError("UNAUTHENTICATED", "The passkey is not known here, or its answer is not valid.");
}
