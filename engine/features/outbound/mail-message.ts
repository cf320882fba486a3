import { didYouMean } from "../../../schema/did-you-mean.ts";
import { toBase64 } from "../../base/base64.ts";
import { badInput } from "../../base/engine-error.ts";
import { isObject } from "../../base/is-object.ts";
import type { EngineOptions } from "../../base/options.ts";

/** One mailbox: `ada@example.com`, `Ada <ada@example.com>`, or the two parts. */
export type Address = string | { readonly name: string; readonly address: string };
type Addresses = Address | readonly Address[];

export interface Attachment {
  readonly filename: string;
  readonly content: string | Uint8Array;
  readonly contentType?: string | undefined;
  readonly encoding?: "base64" | undefined;
}

export interface Mail {
  readonly to: Addresses;
  readonly subject: string;
  readonly text?: string | undefined;
  readonly html?: string | undefined;
  readonly from?: Address | undefined;
  readonly cc?: Addresses | undefined;
  readonly bcc?: Addresses | undefined;
  readonly replyTo?: Addresses | undefined;
  readonly headers?: Readonly<Record<string, string>> | undefined;
  readonly attachments?: readonly Attachment[] | undefined;
}

const MAILBOX = String.raw`[^\s\p{Cc}@<>,;:"()]+@[^\s\p{Cc}@<>,;:"()]+`;
const BARE = new RegExp(`^${MAILBOX}$`, "u");
const NAMED = new RegExp(`^"?([^<>]*?)"? ?<(${MAILBOX})>$`, "u");
/** These say who gets a mail and how it is read, which its other parts do. */
const OWN_HEADERS = /^(to|cc|bcc|from|sender|subject|content-.*|mime-version)$/i;

// nodemailer reads a file or a URL where it is given an object in place of text. So each part is checked and copied.
const PARTS: Record<keyof Mail, (value: unknown, part: string) => unknown> = {
  to: addresses,
  cc: addresses,
  bcc: addresses,
  replyTo: addresses,
  from: address,
  subject: (value, part) => text(value, part).replace(/\s*[\r\n]+\s*/g, " "),
  text,
  html: text,
  headers: (value) => {
    if (!isObject(value)) throw badInput("A mail's `headers` are an object of names and texts.");
    return Object.fromEntries(Object.entries(value).map(header));
  },
  attachments: (value) => [value].flat().map(attachment),
};

/** The mail as plain JSON, with nothing in it but text. Throws if it could not be sent. */
export function checkMail(given: unknown, { mailFrom, smtp }: EngineOptions): Mail {
  if (!isObject(given)) throw badInput("A mail is an object, such as { to, subject, text }.");
  const entries = Object.entries({ ...given, from: given.from ?? mailFrom ?? defaultSender(smtp) })
    .filter(([, value]) => value !== undefined && value !== null)
    .map(([part, value]) => {
      if (Object.hasOwn(PARTS, part)) return [part, PARTS[part as keyof Mail](value, part)];
      throw badInput(`A mail has no \`${part}\`.${didYouMean(part, Object.keys(PARTS))}`);
    });
  const mail = { to: [], subject: "", ...Object.fromEntries(entries) } as Mail;
  if ([mail.to, mail.cc ?? [], mail.bcc ?? []].flat().length === 0)
    throw badInput("A mail needs an address in `to`.");
  return mail;
}

/** Most servers send only for the account that logs in. */
function defaultSender(smtp: string | undefined): string {
  const user = /\/\/([^:/]*).*@/.exec(smtp ?? "")?.[1]?.replace("%40", "@") ?? "";
  return BARE.test(user) ? user : "sdlite@localhost";
}

function text(value: unknown, part: string): string {
  if (typeof value === "string") return value;
  throw badInput(`A mail's \`${part}\` must be text.`);
}

function addresses(value: unknown, part: string): Address[] {
  return [value].flat().map((each) => address(each, part));
}

/** One text is one mailbox, so that what a user typed cannot add recipients. */
function address(value: unknown, part: string): Address {
  const [, name, mailbox] = isObject(value)
    ? [undefined, value.name, value.address]
    : (NAMED.exec(String(value).trim()) ?? [undefined, "", String(value).trim()]);
  if (typeof mailbox !== "string" || !BARE.test(mailbox))
    throw badInput(`A mail's \`${part}\` takes an address such as ada@example.com. Give several as a list.`);
  return name ? { name: text(name, `${part}.name`).replace(/\p{Cc}+/gu, " "), address: mailbox } : mailbox;
}

function header([name, value]: [string, unknown]): [string, string] {
  if (!/^[\w-]+$/.test(name) || OWN_HEADERS.test(name))
    throw badInput(`A mail's \`headers\` cannot set ${JSON.stringify(name)}.`);
  return [name, text(value, `headers.${name}`).replace(/[\r\n]+/g, " ")];
}

function attachment(value: unknown): Attachment {
  const { filename, content, contentType, encoding, ...rest } = isObject(value) ? value : { value };
  if (Object.keys(rest).length > 0 || (encoding !== undefined && encoding !== "base64"))
    throw badInput("An attachment is { filename, content, contentType }, with text or bytes as its content.");
  return {
    filename: text(filename, "attachments.filename"),
    ...(contentType !== undefined && { contentType: text(contentType, "attachments.contentType") }),
    ...(content instanceof Uint8Array
      ? { content: toBase64(content), encoding: "base64" }
      : { content: text(content, "attachments.content"), encoding }),
  };
}
