import { embeddedAsset } from "./embedded-asset.ts";
import { lazily } from "./memoize.ts";

// `engine build` puts an app's files after the end of the executable, where the system's loader does not look:
// the files, an `Index` in JSON, the index's length in four bytes, and `MARK`.

export const MARK = "SDLite app 1";
export const FOOTER_SIZE = 4 + MARK.length;

/** Each file's start, counted back from the index, and its size. */
export type Index = Record<string, readonly [distance: number, size: number]>;

/** Goes before the name of an app's file, where a path is expected. */
export const APP_PREFIX = "built-in:";

export interface AppAsset {
  readonly size: number;
  read(start?: number, end?: number): Uint8Array;
}

/** One of the files of the app in this executable, whichever build put it there. */
export function appAsset(name: string): AppAsset | undefined {
  const bytes = embeddedAsset(name);
  return bytes
    ? { size: bytes.length, read: (start, end) => bytes.subarray(start, end) }
    : archive()?.get(name);
}

/** The bytes of the app's file that a path stands for, if it stands for one. */
export function appFile(path: string): Uint8Array | undefined {
  return path.startsWith(APP_PREFIX) ? appAsset(`app/${path.slice(APP_PREFIX.length)}`)?.read() : undefined;
}

/** The file stays open, so a server keeps its own version when a deployment replaces the executable. */
const archive = lazily((): Map<string, AppAsset> | undefined => {
  const host = (globalThis as { process?: NodeJS.Process }).process;
  if (!host?.getBuiltinModule?.("node:sea").isSea()) return undefined;
  const { closeSync, fstatSync, openSync, readSync } = host.getBuiltinModule("node:fs");
  let descriptor: number;
  try {
    descriptor = openSync(host.execPath, "r");
  } catch {
    // An executable may be installed so that it can be run but not read.
    return undefined;
  }
  function bytesAt(position: number, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    readSync(descriptor, bytes, 0, length, position);
    return bytes;
  }

  const footerStart = fstatSync(descriptor).size - FOOTER_SIZE;
  const footer = bytesAt(footerStart, FOOTER_SIZE);
  if (footer.toString("latin1", 4) !== MARK) return void closeSync(descriptor);
  const indexStart = footerStart - footer.readUInt32LE();
  const index = JSON.parse(bytesAt(indexStart, footerStart - indexStart).toString()) as Index;
  return new Map(
    Object.entries(index).map(([name, [distance, size]]) => [
      name,
      { size, read: (start = 0, end = size) => bytesAt(indexStart - distance + start, end - start) },
    ]),
  );
});
