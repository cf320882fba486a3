import {
  closeSync,
  existsSync,
  fchmodSync,
  fsyncSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import type { DatabaseKey } from "../../base/database-key.ts";
import { EngineError, unavailable } from "../../base/engine-error.ts";
import { bound, sql } from "../../sql/sql.ts";
import type { Connection } from "./driver/connection.ts";
import { Locked } from "./driver/sqlite-errors.ts";
import { usingFile } from "./sqlite-file.ts";

/**
 * Copies a database as of one moment, whoever is writing to it. The copy gets its name only once it is whole and on
 * the disk, and is no more open to other users than the database at `source` is. It has the same key.
 */
export function backUp(connection: Connection, source: string, target: string): void {
  if (existsSync(target)) throw refused(target, "it already exists. Choose another name, or remove it");
  if (!existsSync(dirname(target))) throw refused(target, "there is no such folder");

  const partial = resolve(`${target}.${process.pid}.partial`);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(partial, "w", 0o600);
    connection.run(sql`vacuum into ${bound(partial)}`);
    fchmodSync(descriptor, (statSync(source).mode & 0o666) | 0o600);
    fsyncSync(descriptor);
    closeSync(descriptor);
    descriptor = undefined;
    renameSync(partial, target);
  } catch (error) {
    if (descriptor !== undefined) closeSync(descriptor);
    for (const file of [partial, `${partial}-journal`].filter(existsSync)) rmSync(file);
    if (error instanceof Locked) throw error;
    const denied = ["EACCES", "EROFS", "EPERM"].includes((error as NodeJS.ErrnoException).code ?? "");
    throw refused(target, denied ? "its folder is read-only" : (error as Error).message.replace(/\.$/, ""));
  }
}

export function backUpFile(source: string, target: string, key?: DatabaseKey): Promise<void> {
  return usingFile(source, { readOnly: true, key }, (connection) => backUp(connection, source, target));
}

/** A free name beside the database, such as `app.backup-20240310-100000.sqlite`. */
export function backupName(path: string, now: Date): string {
  const stamp = now.toISOString().slice(0, 19).replace(/[-:]/g, "").replace("T", "-");
  for (let number = 1; ; number++) {
    const name = path.replace(/(\.\w+)?$/, `.backup-${stamp}${number > 1 ? `-${number}` : ""}$1`);
    if (!existsSync(name)) return name;
  }
}

function refused(target: string, cause: string): EngineError {
  return unavailable(`No backup was written to ${target}: ${cause}.`);
}
