import { createCipheriv, createDecipheriv, randomBytes, type Decipheriv } from "node:crypto";
import { createWriteStream } from "node:fs";
import { mkdtemp, open, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { appFile } from "../../base/app-archive.ts";
import { unreadableFile } from "../../base/unreadable-file.ts";
import type { RowFile } from "./import/row-file.ts";

const CHUNK_BYTES = 32_768;

export interface SizedFile extends RowFile {
  readonly size: number;
  /** How many of its bytes the furthest reading has reached. */
  read: number;
}

/** Opens files of rows for the length of one function. `-` is standard input. */
export async function withRowFiles<T>(
  paths: readonly string[],
  work: (files: SizedFile[]) => Promise<T>,
): Promise<T> {
  let folder: string | undefined;
  const files: SizedFile[] = [];

  // A pipe can be read only once, and a file of rows may have to be read twice.
  async function spooled(name: string, stream: Readable): Promise<SizedFile> {
    folder ??= await mkdtemp(join(tmpdir(), "sdlite-import-"));
    const copy = join(folder, String(files.length));
    // The rows may be meant for an encrypted database, so the copy has a key that only this process knows.
    const cipher = ["aes-256-ctr", randomBytes(32), randomBytes(16)] as const;
    await pipeline(stream, createCipheriv(...cipher), createWriteStream(copy));
    return fileAt(name, copy, (await stat(copy)).size, () => createDecipheriv(...cipher));
  }

  async function opened(path: string): Promise<SizedFile> {
    const built = appFile(path);
    if (built) return { name: path, size: built.length, read: 0, open: () => [built] };
    if (path === "-" || path === "/dev/stdin") return spooled("standard input", process.stdin);
    const handle = await open(path);
    try {
      const status = await handle.stat();
      return status.isFile()
        ? fileAt(path, path, status.size)
        : await spooled(path, handle.createReadStream());
    } finally {
      await handle.close();
    }
  }

  try {
    for (const path of paths)
      files.push(await opened(path).catch((error: unknown) => unreadable(path, error)));
    return await work(files);
  } finally {
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}

function fileAt(name: string, path: string, size: number, decipher?: () => Decipheriv): SizedFile {
  return {
    name,
    size,
    read: 0,
    async *open() {
      let reached = 0;
      const decrypting = decipher?.();
      const stream = (await open(path)).createReadStream({ highWaterMark: CHUNK_BYTES });
      for await (const chunk of stream as AsyncIterable<Buffer>) {
        this.read = Math.max(this.read, (reached += chunk.length));
        yield decrypting?.update(chunk) ?? chunk;
      }
    },
  };
}

function unreadable(path: string, error: unknown): never {
  throw unreadableFile(path, error, "Name the files in it");
}
