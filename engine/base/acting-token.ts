import { fromBase64, toBase64 } from "./base64.ts";
import { isObject, type Entries } from "./is-object.ts";

// The token with which an admin acts as someone else: `act~TARGET~OWN`. OWN is the admin's own token, so it needs no
// signature, and is worth no more than that token. OWN is empty where the admin's login is in a cookie.

export const ACTING_START = "act~";

/** An account by its key, or else a caller's claims, which are null for an anonymous one. */
export type Target = { readonly account: unknown } | { readonly claims: Entries | null };

export function actingToken(target: Target, own: string): string {
  return `${ACTING_START}${toBase64(new TextEncoder().encode(JSON.stringify(target)))}~${own}`;
}

/** Undefined where the text is no well-formed token of this kind. */
export function readActingToken(token: string): { target: Target; own: string } | undefined {
  const [, encoded, own] = /^act~([^~]+)~(.*)$/.exec(token) ?? [];
  if (encoded === undefined) return undefined;
  try {
    const { account, claims } = JSON.parse(new TextDecoder().decode(fromBase64(encoded))) as Entries;
    if (account !== undefined) return { target: { account }, own: own! };
    return claims === null || isObject(claims) ? { target: { claims }, own: own! } : undefined;
  } catch {
    return undefined;
  }
}
