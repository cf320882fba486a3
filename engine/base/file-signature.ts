import { badInput } from "./engine-error.ts";
import { toHex } from "./hex.ts";
import { memoize } from "./memoize.ts";
import type { EngineOptions } from "./options.ts";

export const DEFAULT_LIFE_SECONDS = 3600;
const MAX_LIFE_SECONDS = 7 * 24 * 3600;

const encoder = new TextEncoder();

/** What a `File` field's first column holds. One that the first release stored has no hash. */
export interface StoredFile {
  readonly name: string;
  readonly contentType: string;
  readonly size: number;
  readonly hash?: string | undefined;
}

/** With no secret, a signature holds only for as long as the engine is open. */
const keyOf = memoize(({ fileSecret, jwtSecret }: EngineOptions) => {
  const secret = encoder.encode(fileSecret || jwtSecret || crypto.randomUUID());
  return crypto.subtle.importKey("raw", secret, { name: "HMAC", hash: "SHA-256" }, false, ["sign", "verify"]);
});

/** A file's `url` with what lets anyone fetch this version of it, for at most so many seconds. */
export async function signUrl(
  options: EngineOptions,
  url: string,
  file: StoredFile,
  seconds: number,
  now: number,
): Promise<string> {
  if (seconds < 1 || seconds > MAX_LIFE_SECONDS)
    throw badInput(`\`expiresIn\` takes seconds, from 1 to ${MAX_LIFE_SECONDS} (a week).`);
  // The address stays the same for a tenth of its life, so that browsers can cache what it gives.
  const step = seconds * 100;
  const expires = Math.floor(now / step) * step + seconds * 1000;
  const bytes = await crypto.subtle.sign("HMAC", await keyOf(options), message(url, file, expires));
  const signature = toHex(new Uint8Array(bytes));
  return `${url}?expires=${expires}&signature=${signature}`;
}

export async function isSigned(
  options: EngineOptions,
  url: string,
  file: StoredFile,
  expires: number,
  signature: string,
): Promise<boolean> {
  if (!/^[\da-f]{64}$/.test(signature)) return false;
  const bytes = Uint8Array.from(signature.match(/../g)!, (pair) => parseInt(pair, 16));
  return crypto.subtle.verify("HMAC", await keyOf(options), bytes, message(url, file, expires));
}

/** It begins as no JWT can, since the two may share a secret. */
function message(url: string, { name, size, hash }: StoredFile, expires: number): Uint8Array<ArrayBuffer> {
  return encoder.encode(JSON.stringify(["file", url, name, size, hash, expires]));
}
