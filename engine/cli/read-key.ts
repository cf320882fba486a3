import { readFileSync } from "node:fs";
import { KEY_BYTES, type DatabaseKey } from "../base/database-key.ts";
import { Failure, UsageError } from "./command.ts";

/** A pipe can be read only once. */
const keys = new Map<string, DatabaseKey>();

/** The key of `--key-file`, or else of `ENGINE_KEY`. No flag takes the key itself, which process lists would show. */
export function readKey(file: string | undefined, variable = "ENGINE_KEY"): DatabaseKey | undefined {
  if (file === undefined) {
    // Ignoring it would create a database that is not encrypted.
    if (process.env[variable] === "")
      throw new UsageError(`${variable} is empty. Give it the key, or unset it.`);
    return process.env[variable];
  }
  if (!keys.has(file)) keys.set(file, keyIn(file));
  return keys.get(file);
}

/** In a worker, the key that its primary read. `environmentWithKey` has put it in the place of the file. */
export function inheritKey(file: string | undefined): void {
  if (file !== undefined) keys.set(file, readKey(undefined)!);
}

/** Gives a child process the key that this one read, since the file may have been a pipe, or be gone by now. */
export function environmentWithKey(file: string | undefined): NodeJS.ProcessEnv {
  const key = readKey(file);
  const text = key instanceof Uint8Array ? `x'${Buffer.from(key).toString("hex")}'` : key;
  return { ...process.env, ENGINE_KEY_FILE: undefined, ENGINE_KEY: text };
}

function keyIn(file: string): DatabaseKey {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    throw new Failure(
      `The key file ${file} cannot be read (${(error as NodeJS.ErrnoException).code}). Check the path.`,
    );
  }
  const key = passphraseIn(bytes) ?? (bytes.length === KEY_BYTES ? bytes : undefined);
  if (key) return key;
  throw new Failure(
    `The key file ${file} must hold a passphrase on one line, in UTF-8, or ${KEY_BYTES} random bytes.`,
  );
}

/** Without the byte order mark and the line ends that an editor may add. */
function passphraseIn(bytes: Uint8Array): string | undefined {
  const marked = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  // Random bytes may begin with such a mark, and nearly any bytes are valid UTF-16. Few have so many zeros.
  const isRandom = bytes.length === KEY_BYTES && bytes.filter((byte) => byte === 0).length < 8;
  try {
    const text = new TextDecoder(isRandom ? "utf-8" : marked, { fatal: true }).decode(bytes);
    return /^([^\p{Cc}]|\t)*(?=[\r\n]*$)/u.exec(text)?.[0];
  } catch {
    return undefined;
  }
}
