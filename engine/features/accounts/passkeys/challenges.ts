import { fromBase64 } from "../../../base/base64.ts";
import { badInput } from "../../../base/engine-error.ts";
import { isObject } from "../../../base/is-object.ts";
import type { Runtime } from "../../../execute/context/runtime.ts";
import { isWithin } from "../../auth/login-options.ts";
import { listedPage, loginOrigins } from "../login-origins.ts";
import { openTicket, sealTicket, TICKET_LIFE_MS, type Ticket } from "../tickets.ts";
import type { Ceremony } from "./ceremonies.ts";

// A challenge is a ticket. The authenticator signs it and sends it back, so the page has nothing to keep.

type Purpose = "add passkey" | "passkey login";

interface Challenge {
  readonly origin: string;
  /** For adding a passkey: the login that asked. */
  readonly login?: string | undefined;
}

/** The parts of a browser's credential that are read before it is verified. */
export interface Answer {
  readonly id: string;
  /** In base64url. */
  readonly userHandle: unknown;
  readonly ceremony: Ceremony;
  readonly ticket: Ticket<Challenge>;
}

/** `origin` may be left out where only one is listed. */
export async function beginCeremony(
  runtime: Runtime,
  purpose: Purpose,
  origin: string | null | undefined,
  login?: string,
): Promise<Ceremony> {
  const [first, second] = loginOrigins(runtime.options);
  if (!first) throw badInput("Passkeys need the origin of your pages. Name it with --login-origin.");
  if (second && !origin) throw badInput("Several origins are listed, so give `origin: location.origin`.");
  const page = listedPage(runtime.options, "origin", origin || first);
  if (/^[\d.]+$|^\[/.test(page.hostname))
    throw badInput(
      `Browsers keep passkeys only for a host's name, such as localhost, not for ${page.hostname}.`,
    );
  return ceremonyOn(runtime, page, await sealTicket(runtime, purpose, { origin: page.origin, login }));
}

/** Throws unless it answers a challenge that is still good. */
export async function readAnswer(runtime: Runtime, purpose: Purpose, credential: unknown): Promise<Answer> {
  const { id, response } = isObject(credential) ? credential : ({} as Record<string, unknown>);
  const client = isObject(response) ? jsonIn(response.clientDataJSON) : undefined;
  if (
    typeof id !== "string" ||
    !/^[\w-]+$/.test(id) ||
    !isObject(client) ||
    typeof client.challenge !== "string"
  )
    throw badInput("`response` takes the browser's credential, as its toJSON() gives it.");
  if (client.crossOrigin) throw badInput("A passkey cannot be used in a frame on another site.");

  const challenge = textIn(client.challenge);
  const ticket = await openTicket<Challenge>(runtime, purpose, challenge);
  const ceremony = ceremonyOn(runtime, listedPage(runtime.options, "origin", ticket.origin), challenge);
  return { id, userHandle: (response as Record<string, unknown>).userHandle, ceremony, ticket };
}

export function textIn(base64url: string): string {
  return new TextDecoder().decode(fromBase64(base64url));
}

function ceremonyOn({ options }: Runtime, page: URL, challenge: string): Ceremony {
  const shared = options.passkeyDomain?.toLowerCase();
  const domain = shared && isWithin(page, shared) ? shared : page.hostname;
  return { challenge, origin: page.origin, domain, timeout: TICKET_LIFE_MS };
}

function jsonIn(base64url: unknown): unknown {
  try {
    return typeof base64url === "string" ? JSON.parse(textIn(base64url)) : undefined;
  } catch {
    return undefined;
  }
}
