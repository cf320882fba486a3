const MINUTE_MS = 60_000;

export interface MailKind {
  readonly subject: string;
  /** The paragraphs before and after the code, or the link that holds it. */
  readonly before: string;
  readonly after: string;
  /** How long its code serves. A notice has none. */
  readonly lifeMs?: number;
}

const IGNORE = "If you did not ask for this, ignore this mail, and give nobody its code or link.";
const REMOVE = "If that was not you, reset your password now. That removes it.";

/** The mails that accounts get. One with a code is named for the mutation that takes the code. */
export const MAIL_KINDS = {
  verifyEmail: {
    subject: "Verify your email",
    before: "Use this to confirm that this address is yours:",
    after: IGNORE,
    lifeMs: 60 * MINUTE_MS,
  },
  resetPassword: {
    subject: "Reset your password",
    before: "Use this to choose a new password:",
    after: IGNORE,
    lifeMs: 30 * MINUTE_MS,
  },
  logInWithCode: {
    subject: "Your login code",
    before: "Enter this code to log in:",
    after: IGNORE,
    lifeMs: 10 * MINUTE_MS,
  },
  changeEmail: {
    subject: "Confirm your new email",
    before: "Use this to move your account to this address:",
    after: IGNORE,
    lifeMs: 60 * MINUTE_MS,
  },
  emailChangeRequested: {
    subject: "Your email is about to change",
    before: "Someone who is logged in to your account has asked to move it to this address:",
    after: "If that was not you, reset your password now. That stops the change.",
  },
  emailChanged: {
    subject: "Your email was changed",
    before: "Your account has moved to this address:",
    after: "If that was not you, contact us at once.",
  },
  passwordChanged: {
    subject: "Your password was changed",
    before: "Your account has a new password.",
    after: "If that was not you, reset your password now.",
  },
  passkeyAdded: {
    subject: "A passkey was added",
    before: "Your account has a new passkey.",
    after: REMOVE,
  },
  providerLinked: {
    subject: "A new way to log in was added",
    before: "Your account has been linked to a login at another service.",
    after: REMOVE,
  },
  emailTaken: {
    subject: "You already have an account",
    before: "Someone has tried to use this address for another account, but it has one already.",
    after: "If that was you, log in, or reset your password. Otherwise, ignore this mail.",
  },
} as const satisfies Record<string, MailKind>;

export type MailKindName = keyof typeof MAIL_KINDS;

export interface MailFacts {
  readonly code?: string;
  readonly link?: string;
  readonly newEmail?: string;
}

/** What a mail says unless a hook writes it. It holds nothing that a stranger could have worded, but for an address. */
export function defaultText(kind: MailKindName, facts: MailFacts): { subject: string; text: string } {
  const { subject, before, after, lifeMs }: MailKind = MAIL_KINDS[kind];
  const life = lifeMs && `It works once, within ${lifeMs / MINUTE_MS} minutes.`;
  const paragraphs = [before, facts.link ?? facts.code ?? facts.newEmail, life, after];
  return { subject, text: `${paragraphs.filter(Boolean).join("\n\n")}\n` };
}
