import { fromBase64, toBase64 } from "./base64.ts";

const COST = { N: 2 ** 15, r: 8, p: 1 };
const HASH = /^scrypt\$(\d+)\$(\d+)\$(\d+)\$([^$]+)\$([^$]+)$/;

/** `scrypt$N$r$p$salt$hash`, so that the cost can rise while older hashes still verify. */
export async function hashPassword(password: string, cost = COST): Promise<string> {
  const salt = crypto.getRandomValues(new Uint8Array(16));
  return [
    "scrypt",
    cost.N,
    cost.r,
    cost.p,
    toBase64(salt),
    toBase64(await scrypt(password, salt, cost)),
  ].join("$");
}

export function isPasswordHash(text: string): boolean {
  return HASH.test(text);
}

export async function verifyPassword(password: string, hash: string): Promise<boolean> {
  const [, N, r, p, salt, expected] = HASH.exec(hash) ?? [];
  if (!salt || !expected) return false;
  const wanted = fromBase64(expected);
  const actual = await scrypt(password, fromBase64(salt), { N: Number(N), r: Number(r), p: Number(p) });
  return (
    actual.reduce(
      (difference, byte, index) => difference | (byte ^ wanted[index]!),
      actual.length ^ wanted.length,
    ) === 0
  );
}

async function scrypt(password: string, salt: Uint8Array, cost: typeof COST): Promise<Uint8Array> {
  const native = (globalThis as { process?: NodeJS.Process }).process?.getBuiltinModule?.("node:crypto");
  const text = password.normalize("NFKC");
  const settings = { ...cost, maxmem: 2 ** 27 };
  // A browser has no scrypt of its own.
  if (!native)
    return (await import("@noble/hashes/scrypt.js")).scryptAsync(text, salt, { ...settings, dkLen: 32 });
  return new Promise((resolve, reject) => {
    native.scrypt(text, salt, 32, settings, (error, hash) => (error ? reject(error) : resolve(hash)));
  });
}
