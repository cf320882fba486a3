import { appendFileSync, chmodSync, copyFileSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { FOOTER_SIZE, MARK, type Index } from "../../base/app-archive.ts";

/** Writes a copy of this executable with an app's files after it. The copy gets its name only once it is whole. */
export function writeApp(out: string, files: ReadonlyMap<string, string | Uint8Array>): void {
  const index: Index = {};
  let distance = 0;
  for (const [name, content] of [...files].reverse()) {
    const size = Buffer.byteLength(content);
    index[name] = [(distance += size), size];
  }
  const json = Buffer.from(JSON.stringify(index));
  const footer = Buffer.alloc(FOOTER_SIZE);
  footer.write(MARK, footer.writeUInt32LE(json.length), "latin1");

  mkdirSync(dirname(out), { recursive: true });
  const partial = `${out}.${process.pid}.partial`;
  try {
    copyFileSync(process.execPath, partial);
    chmodSync(partial, 0o755);
    for (const content of [...files.values(), json, footer]) appendFileSync(partial, content);
    renameSync(partial, out);
  } finally {
    rmSync(partial, { force: true });
  }
}
