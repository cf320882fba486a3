/** What a database file is encrypted with: a passphrase, or 32 random bytes. */
export type DatabaseKey = string | Uint8Array;

export const KEY_BYTES = 32;

export function isDatabaseKey(value: unknown): value is DatabaseKey {
  if (typeof value === "string") return value !== "";
  const isBytes = Object.prototype.toString.call(value) === "[object Uint8Array]";
  return isBytes && (value as Uint8Array).length === KEY_BYTES;
}
