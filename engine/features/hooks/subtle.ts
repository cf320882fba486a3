import { badInput } from "../../base/engine-error.ts";
import { Body } from "../outbound/body.ts";

/** The sandbox keeps a key as the arguments that it was imported with. */
type KeyParts = Parameters<SubtleCrypto["importKey"]>;
type Bytes = Uint8Array<ArrayBuffer>;

/** What stands behind the sandbox's `crypto.subtle`. */
export async function subtle([method, algorithm, ...rest]: unknown[]): Promise<Body | boolean | undefined> {
  const named = algorithm as AlgorithmIdentifier;
  try {
    if (method === "digest") return bodyOf(await crypto.subtle.digest(named, rest[0] as Bytes));
    const [parts, first, second] = rest as [KeyParts, Bytes, Bytes];
    const key = await crypto.subtle.importKey(...parts);
    if (method === "sign") return bodyOf(await crypto.subtle.sign(named, key, first));
    return method === "verify" ? await crypto.subtle.verify(named, key, first, second) : undefined;
  } catch (error) {
    throw badInput((error as Error).message);
  }
}

function bodyOf(buffer: ArrayBuffer): Body {
  return new Body(new Uint8Array(buffer));
}
