import { fromBase64, toBase64 } from "./base64.ts";

const COST = { N: 2 ** 15, r: 8, p: 1 };
const HASH = /^scrypt\$(\d+)\$(\d+)\$(\d+)\$([^$]+)\$([^$]+)$/;

/** `scrypt$N$r$p$salt$hash`, so that the cost can rise while older hashes still verify. */
export function hashPassword(password: string, cost = COST): Promise<string> {
  return saltedHash(password, crypto.getRandomValues(new Uint8Array(16)), cost);
}

/**
 * The hash of a right password at this cost, or the same hash if that cost as much already. It keeps the salt, so
 * all who raise one hash at the same moment get the same result.
 */
export async function raiseCost(password: string, hash: string, cost: typeof COST): Promise<string> {
  const [, N, r, p, salt] = HASH.exec(hash)!;
  const isCheaper = Number(N) * Number(r) * Number(p) < cost.N * cost.r * cost.p;
  return isCheaper ? saltedHash(password, fromBase64(salt!), cost) : hash;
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

async function saltedHash(password: string, salt: Uint8Array, cost: typeof COST): Promise<string> {
  const hash = await scrypt(password, salt, cost);
  return ["scrypt", cost.N, cost.r, cost.p, toBase64(salt), toBase64(hash)].join("$");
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
