import fs from "node:fs";
import { isAbsolute, join, relative } from "node:path";
import { isHidden, type StaticFiles } from "./static-files.ts";

/** The files in a folder, as they are at each request. A link is followed only if it stays within the folder. */
export function folderFiles(folder: string): StaticFiles {
  // Node loads these on first use, which a server with no front end is thus spared.
  const { realpath, stat } = fs.promises;
  return async (path) => {
    // The folder may itself be a link, which a deployment points at each new build.
    const [root, file] = await Promise.all([realpath(folder), realpath(join(folder, path))]).catch(() => []);
    if (!root || !file || !isServed(root, file)) return undefined;
    const status = await stat(file).catch(() => undefined);
    if (!status?.isFile()) return undefined;

    // Some builds give every file one fixed time of modification, so the time of the last change counts too.
    const parts = [status.size, status.mtimeMs, status.ctimeMs].map((part) =>
      Math.round(part * 1000).toString(36),
    );
    return {
      size: status.size,
      etag: `"${parts.join("-")}"`,
      async *read(start, end) {
        if (start === end) return;
        const stream = fs.createReadStream(file, { start, end: end - 1 });
        yield* stream;
        if (stream.bytesRead < end - start) throw new Error(`${file} was changed while it was being sent.`);
      },
    };
  };
}

/** Whether a file is among those that a folder serves. */
export function isServed(folder: string, file: string): boolean {
  const path = relative(folder, file);
  return !isHidden(path) && !isAbsolute(path);
}
