import { toBase64 } from "../../base/base64.ts";
import { sha256 } from "../../base/sha256.ts";

/** 256 random bits, fit for a URL or a cookie. They never come from the engine's clock, which a test may have seeded. */
export function newSecret(): string {
  return urlSafe(crypto.getRandomValues(new Uint8Array(32)));
}

/** The form in which a secret is stored. A fast hash will do for one that is random. */
export async function digest(text: string): Promise<string> {
  return urlSafe(await sha256(text));
}

export function urlSafe(bytes: Uint8Array): string {
  return toBase64(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}
