import type { Execution } from "../../../execute/context/execution.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { enqueue } from "../../jobs/enqueue.ts";
import { ACCOUNT_MAIL_JOB } from "../../jobs/job-kinds.ts";
import type { Account } from "../account.ts";
import { spend, spendByAddress, type Limit } from "../guesses.ts";
import type { MailKindName } from "./mail-kinds.ts";

/** It refills before a code runs out, so a stranger who uses it up leaves the owner a good code in their inbox. */
const TO_ONE_EMAIL: Limit = { burst: 3, everyMs: 5 * 60_000 };
const FROM_ONE_ADDRESS: Limit = { burst: 30, everyMs: 30_000 };
/** A job begins at a random time within this. At once, it would slow the sender's next request only if there is an account. */
const SPREAD_MS = 2000;

/** A job's arguments. They hold no code: that is made only when the mail is sent. */
export interface MailOrder {
  readonly kind: MailKindName;
  readonly to: string;
  /** The account's key. Left out, the job looks for an account at `to`. */
  readonly account?: unknown;
  readonly newEmail?: string;
}

export interface QueuedMail extends MailOrder {
  readonly asked: number;
}

export async function queueMail({ execution }: UnitOfWork, order: MailOrder): Promise<void> {
  const { clock, options } = execution.runtime;
  // A test that sets the clock, runs jobs itself or has no mail server gets its mail at once.
  const isLive = options.smtp && !options.noJobs && options.now === undefined;
  const delay = isLive ? crypto.getRandomValues(new Uint16Array(1))[0]! % SPREAD_MS : 0;
  await enqueue(execution, ACCOUNT_MAIL_JOB, { ...order, asked: clock.now() }, delay);
}

/** Tells an account of a new way into it. An address that is not verified may be a stranger's, and is left in peace. */
export async function announce(
  unit: UnitOfWork,
  kind: "passkeyAdded" | "providerLinked",
  { email, key, verified }: Account,
): Promise<void> {
  if (verified) await queueMail(unit, { kind, to: email, account: key[0] });
}

/** Counts a mail against its recipient and whoever asks for it, whether or not there is such an account. */
export async function countMail(execution: Execution, kind: MailKindName, to: string): Promise<void> {
  await spendByAddress(execution, "mail from", FROM_ONE_ADDRESS);
  await spend(execution, `mail ${kind} ${to}`, TO_ONE_EMAIL);
}
