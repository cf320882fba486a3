import { badInput, EngineError } from "../../../base/engine-error.ts";
import { isObject, type Entries } from "../../../base/is-object.ts";
import type { Runtime } from "../../../execute/context/runtime.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { begin, beginEffects } from "../../../execute/execute.ts";
import type { JobRun } from "../../../plan/hooks.ts";
import { checkMail } from "../../outbound/mail-message.ts";
import { sendMail } from "../../outbound/send-mail.ts";
import { accountByEmail, accountByKey } from "../account.ts";
import { codeDataOf } from "../codes.ts";
import { write } from "../write.ts";
import { defaultText, MAIL_KINDS, type MailFacts, type MailKind } from "./mail-kinds.ts";
import { issueLinkCode, issueLoginCode, type CodeData } from "./mailed-codes.ts";
import { countMail, type MailOrder, type QueuedMail } from "./queue-mail.ts";

type Draft = MailOrder & MailFacts;

/** One attempt at a mail's job. Each makes a new code, which exists in the clear only here and in the mail. */
export async function sendAccountMail(
  runtime: Runtime,
  { asked, ...order }: QueuedMail,
  job: JobRun,
): Promise<void> {
  const { lifeMs = Infinity }: MailKind = MAIL_KINDS[order.kind];
  if (runtime.clock.now() > asked + lifeMs)
    return runtime.log(`mail: a ${order.kind} mail was dropped, since it could not be sent in time.`);
  const draft = await write(begin(runtime, undefined), (unit) => draftOf(unit, order));
  if (!draft || (draft.kind === "emailTaken" && job.attempt === 1 && !(await isWithinLimit(runtime, draft))))
    return;
  try {
    const mail = await worded(runtime, draft, job);
    if (mail) await sendMail(runtime, checkMail(mail, runtime.options));
  } catch (error) {
    // A job's error is stored, and a hook or a mail server may have quoted the mail.
    if (draft.code && error instanceof Error)
      error.message = error.message.replaceAll(draft.code, "(the code)");
    throw error;
  }
}

/** Undefined where there is nothing to send. */
async function draftOf(unit: UnitOfWork, order: MailOrder): Promise<Draft | undefined> {
  const { kind } = order;
  if (kind === "changeEmail") return changeDraft(unit, order);
  if (kind === "emailChangeRequested" || kind === "emailChanged" || kind === "passwordChanged") return order;
  if (kind === "passkeyAdded" || kind === "providerLinked") return order;
  const account = await accountByEmail(unit, order.to);
  if (!account || (kind === "verifyEmail" && account.verified)) return undefined;
  // To the address as it is stored. What was typed may match it, and yet be another mailbox.
  const draft = { kind, to: account.email, account: account.key[0] };
  if (kind === "emailTaken") return draft;
  if (kind === "logInWithCode") return { ...draft, code: await issueLoginCode(unit, account) };
  return linked(unit, draft, await issueLinkCode(unit, kind, account));
}

async function changeDraft(unit: UnitOfWork, order: MailOrder): Promise<Draft | undefined> {
  const account = await accountByKey(unit, order.account);
  const wanted = account && (await codeDataOf<CodeData>(unit, account.id, "changeEmail"));
  if (!account || wanted?.newEmail !== order.to || wanted.email !== account.email) return undefined;
  const holder = await accountByEmail(unit, order.to);
  if (holder && holder.id !== account.id) return draftOf(unit, { kind: "emailTaken", to: order.to });
  return linked(unit, order, await issueLinkCode(unit, "changeEmail", { ...account, newEmail: order.to }));
}

/** The code is in the fragment, which a browser sends to no server, neither in a request nor as a referrer. */
function linked({ execution }: UnitOfWork, order: MailOrder, code: string): Draft {
  const { accountPage } = execution.runtime.options;
  return { ...order, code, ...(accountPage && { link: `${accountPage}#${order.kind}=${code}` }) };
}

/** This notice is counted here, since to refuse its request would tell that the address is taken. */
async function isWithinLimit(runtime: Runtime, { kind, to }: Draft): Promise<boolean> {
  try {
    await countMail(begin(runtime, undefined), kind, to);
    return true;
  } catch (error) {
    if (error instanceof EngineError && error.extensions.code === "LIMIT_EXCEEDED") return false;
    throw error;
  }
}

/** The mail, as the `accountMail` hook would have it. Undefined where the hook says not to send it. */
async function worded(runtime: Runtime, draft: Draft, job: JobRun): Promise<Entries | undefined> {
  const mail = { to: draft.to, ...defaultText(draft.kind, draft) };
  const scope = beginEffects(runtime, undefined, "jobs").scope;
  const written = (await runtime.hooks?.accountMail?.({ ...draft, ...mail }, job, scope)) ?? {};
  if (written === false) return undefined;
  if (!isObject(written))
    throw badInput(
      "The hook accountMail must return parts of a mail, such as { subject, text }, or false, or nothing.",
    );
  if ((written.to ?? draft.to) !== draft.to || written.cc || written.bcc)
    throw badInput("The hook accountMail cannot change who gets the mail.");
  // It may give back the facts that it was given, which are no parts of a mail.
  const parts = Object.entries(written).filter(([name, value]) => !(name in draft) && value !== undefined);
  return { ...mail, ...Object.fromEntries(parts) };
}
