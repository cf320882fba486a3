import { EngineError } from "../../base/engine-error.ts";
import { hashPassword, raiseCost, verifyPassword } from "../../base/password.ts";
import type { Execution } from "../../execute/context/execution.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { accountById, readAccount, type Account } from "./account.ts";
import { dropCodes } from "./codes.ts";
import { noteInLog } from "./flow-log.ts";
import { forgetGuesses, guess, trustAddress } from "./guesses.ts";
import { awaitsVerification, endLogins } from "./logins.ts";
import { queueMail } from "./mail/queue-mail.ts";
import { isTooLong } from "./password-policy.ts";
import { putRow, TABLES } from "./tables.ts";
import { inTurn } from "./turns.ts";
import { addressOf, readLatest } from "./write.ts";

/** One of the settings of scrypt that OWASP recommends. Tests lower it. */
export const PASSWORD_COST = { N: 2 ** 15, r: 8, p: 3 };

/** That an account's password was given. */
export interface Proof {
  readonly id: string;
  /** The stored hash that it was right for. */
  readonly hash: string;
  /** The same at today's cost. */
  readonly raised: string;
}

/** Never call it inside a transaction, which would hold up other writes meanwhile. */
export function hashNewPassword(execution: Execution, password: string): Promise<string> {
  return inTurn(addressOf(execution), () => hashPassword(password, PASSWORD_COST));
}

/** What guesses at an account's password are counted under. */
export function passwordOf(email: string): string {
  return `password ${email}`;
}

export async function setPassword(unit: UnitOfWork, account: string, hash: string): Promise<void> {
  await unit.transaction.run(putRow(TABLES.credentials, { account, password: hash }));
}

/** Ends all that the old password may have led to, lets the new one in from this address, and tells the owner. */
export async function replacePassword(
  unit: UnitOfWork,
  { id, key, email }: Account,
  hash: string,
  address: string | undefined,
): Promise<void> {
  await setPassword(unit, id, hash);
  await endLogins(unit, id);
  await dropCodes(unit, id);
  await forgetGuesses(unit, passwordOf(email));
  await trustAddress(unit, passwordOf(email), address);
  await queueMail(unit, { kind: "passwordChanged", to: email, account: key[0] });
}

/**
 * Counts a guess, and throws unless it is right. An unknown address does the same work, and gets the same error. So does
 * an account that must still verify its email, or signing up and logging in would tell whether the address was free.
 */
export async function confirmPassword(
  execution: Execution,
  email: string,
  password: string,
  { unverified = false } = {},
): Promise<Proof> {
  const { runtime } = execution;
  const proof = await guess(execution, passwordOf(email), async (): Promise<Proof | undefined> => {
    if (isTooLong(password)) return undefined;
    const account = await readLatest(runtime, (session) => readAccount(runtime, session, "email", email));
    if (account) noteInLog(execution, { sub: account.sub });
    const isShut = account && !unverified && awaitsVerification(runtime, account);
    const hash = isShut ? undefined : account?.password;
    if (!hash) return void (await hashPassword(password, PASSWORD_COST));
    if (!(await verifyPassword(password, hash))) return undefined;
    return { id: account!.id!, hash, raised: await raiseCost(password, hash, PASSWORD_COST) };
  });
  if (!proof) throw wrongPassword(runtime.model.accounts!.requireVerified && !unverified);
  return proof;
}

/** The account of a proof, unless it was deleted or given another password while the proof was being made. */
export async function provenAccount(unit: UnitOfWork, { id, hash, raised }: Proof): Promise<Account> {
  const stored = await readAccount(unit.execution.runtime, unit.transaction, "id", id);
  if (stored?.password !== hash && stored?.password !== raised) throw wrongPassword();
  if (stored.password !== raised) await setPassword(unit, id, raised);
  return (await accountById(unit, id))!;
}

function wrongPassword(mayBeUnverified = false): EngineError {
  const other = mayBeUnverified ? ", or the email is not verified yet" : "";
  return new EngineError("UNAUTHENTICATED", `The email or the password is wrong${other}.`);
}
