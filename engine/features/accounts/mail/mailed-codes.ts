import { EngineError } from "../../../base/engine-error.ts";
import type { Execution } from "../../../execute/context/execution.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { accountById, markVerified, type Account } from "../account.ts";
import { dropCredentials } from "../clean-up.ts";
import { issueCode, readCode, takeCode, type FoundCode } from "../codes.ts";
import { noteInLog } from "../flow-log.ts";
import { guess } from "../guesses.ts";
import { loggedInAccount } from "../own-login.ts";
import { write } from "../write.ts";
import { MAIL_KINDS } from "./mail-kinds.ts";

export type LinkKind = "verifyEmail" | "resetPassword" | "changeEmail";

/** A code is good only while its account has the email that it had then. */
export interface CodeData {
  readonly email: string;
  readonly newEmail?: string | undefined;
}

type Holder = Account & Pick<CodeData, "newEmail">;

/** Crockford's base 32, which has no two characters that look alike. Ten of them are 50 bits. */
const ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

export function issueLinkCode(
  unit: UnitOfWork,
  kind: LinkKind,
  { id, email, newEmail }: Holder,
): Promise<string> {
  const data: CodeData = { email, newEmail };
  return issueCode(unit, { purpose: kind, account: id, data, lifeMs: MAIL_KINDS[kind].lifeMs });
}

/** Counts a guess, and throws unless the code is good. It leaves the code unused. */
export async function checkLinkCode(execution: Execution, kind: LinkKind, code: string): Promise<Holder> {
  const holder = await guess(execution, `code ${code}`, () =>
    write(execution, async (unit) => holderOf(unit, await readCode<CodeData>(unit, kind, code.trim()))),
  );
  if (!holder) throw wrongCode();
  noteInLog(execution, { sub: holder.sub });
  return holder;
}

/** Uses the code up, or throws. */
export async function takeLinkCode(unit: UnitOfWork, kind: LinkKind, code: string): Promise<Holder> {
  const holder = await holderOf(unit, await takeCode<CodeData>(unit, kind, code.trim()));
  if (!holder) throw wrongCode();
  return holder;
}

/** One that is short enough to type, such as `7K2QF-9XW4M`. */
export async function issueLoginCode(unit: UnitOfWork, { id, email }: Account): Promise<string> {
  const text = Array.from(crypto.getRandomValues(new Uint8Array(10)), (byte) => ALPHABET[byte % 32]).join("");
  const { lifeMs } = MAIL_KINDS.logInWithCode;
  const code = loginCodeOf(email, text);
  await issueCode(unit, { purpose: "logInWithCode", account: id, data: { email }, lifeMs, code });
  return `${text.slice(0, 5)}-${text.slice(5)}`;
}

/** It looks for no account unless the code is right, so a wrong one takes as long for any email. */
export async function takeLoginCode(
  unit: UnitOfWork,
  email: string,
  typed: string,
): Promise<Account | undefined> {
  return holderOf(unit, await takeCode<CodeData>(unit, "logInWithCode", loginCodeOf(email, typed)));
}

/**
 * Gives an account to whoever has just proved its email. Until then anyone may have signed up with that address and be
 * lying in wait, so all that it could be entered by is dropped, unless the one who proves it is logged in to it too.
 */
export async function claimAccount(unit: UnitOfWork, account: Account): Promise<Account> {
  if (account.verified) return account;
  if ((await loggedInAccount(unit))?.id !== account.id) await dropCredentials(unit, [account.id]);
  return markVerified(unit, account);
}

export function wrongCode(): EngineError {
  return new EngineError("UNAUTHENTICATED", "The code is wrong, used or too old. Ask for a new one.");
}

function loginCodeOf(email: string, typed: string): string {
  const text = typed.toUpperCase().replace(/[\s-]/g, "").replaceAll("O", "0").replace(/[IL]/g, "1");
  return `${email.toLowerCase()} ${text}`;
}

async function holderOf(
  unit: UnitOfWork,
  found: FoundCode<CodeData> | undefined,
): Promise<Holder | undefined> {
  if (!found) return undefined;
  const account = await accountById(unit, found.account!);
  return account?.email === found.data.email ? { ...account, newEmail: found.data.newEmail } : undefined;
}
