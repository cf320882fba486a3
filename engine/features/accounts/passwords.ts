import { badInput, EngineError } from "../../base/engine-error.ts";
import { hashPassword, verifyPassword } from "../../base/password.ts";
import type { Execution } from "../../execute/context/execution.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { accountById, readAccount, type Account } from "./account.ts";
import { forgetGuesses, guess } from "./guesses.ts";
import { awaitsVerification } from "./logins.ts";
import { putRow, TABLES } from "./tables.ts";
import { inTurn } from "./turns.ts";
import { readLatest, sourceOf } from "./write.ts";

/** One of the settings of scrypt that OWASP recommends. Tests lower it. */
export const PASSWORD_COST = { N: 2 ** 15, r: 8, p: 3 };

const SHORTEST = 8;
const LONGEST = 256;

/** That a password was right, and the hash that it was right for. */
export interface Proof {
  readonly id: string;
  readonly hash: string;
}

/** Throws for a password that an account must not be given. */
export function checkPassword(password: string, email: string): void {
  const length = password.length > 2 * LONGEST ? Infinity : [...password].length;
  const fields = { fields: ["password"] };
  if (length < SHORTEST || length > LONGEST)
    throw badInput(`A password must have ${SHORTEST} to ${LONGEST} characters.`, fields);
  if (password.toLowerCase() === email.toLowerCase())
    throw badInput("A password cannot be the email.", fields);
}

/** Never call it inside a transaction, which would hold up other writes meanwhile. */
export function hashNewPassword(execution: Execution, password: string): Promise<string> {
  return inTurn(sourceOf(execution)?.address, () => hashPassword(password, PASSWORD_COST));
}

/** Null takes the password away. Guesses at the old one no longer count. */
export async function setPassword(unit: UnitOfWork, account: Account, hash: string | null): Promise<void> {
  await unit.transaction.run(putRow(TABLES.credentials, { account: account.id, password: hash }));
  await forgetGuesses(unit, `password ${account.email}`);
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
  const proof = await guess(execution, `password ${email}`, async () => {
    const account = await readLatest(runtime, (session) => readAccount(runtime, session, "email", email));
    const isShut = account && !unverified && awaitsVerification(runtime, account);
    if (!account?.password || isShut) return void (await hashPassword(password, PASSWORD_COST));
    return (await verifyPassword(password, account.password))
      ? { id: account.id!, hash: account.password }
      : undefined;
  });
  if (!proof) throw wrongPassword(runtime.model.accounts!.requireVerified && !unverified);
  return proof;
}

/** The account of a proof, unless it was deleted or given another password while the proof was being made. */
export async function provenAccount(unit: UnitOfWork, { id, hash }: Proof): Promise<Account> {
  const stored = await readAccount(unit.execution.runtime, unit.transaction, "id", id);
  if (stored?.password !== hash) throw wrongPassword();
  return (await accountById(unit, id))!;
}

function wrongPassword(mayBeUnverified = false): EngineError {
  const other = mayBeUnverified ? ", or the email is not verified yet" : "";
  return new EngineError("UNAUTHENTICATED", `The email or the password is wrong${other}.`);
}
