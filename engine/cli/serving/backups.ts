import { execFile } from "node:child_process";
import { accessSync, constants, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join, parse, resolve } from "node:path";
import { promisify } from "node:util";
import { atTime } from "../../base/at-time.ts";
import { Failure } from "../command.ts";
import { embeddedApp } from "../embedded-app.ts";
import { defaultDatabase } from "../open-project.ts";
import { environmentWithKey } from "../read-key.ts";
import type { ServeFlags } from "./flags.ts";

const UNITS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const RETRY_MS = 60_000;
const STAMP = /^(\d{4})(\d\d)(\d\d)-(\d\d)(\d\d)(\d\d)\.sqlite$/;

interface Backup {
  readonly path: string;
  readonly time: number;
}

/** Makes the folder of `--backup-to`, so that a bad one stops the start and not the first backup. */
export function prepareBackups(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new Failure(`--backup-to cannot write to the folder ${folder}: ${(error as Error).message}`);
  }
}

/** Backs up whenever the newest backup is old enough, so restarts neither skip nor add any. Gives what stops it. */
export function scheduleBackups(schema: string, folder: string, flags: ServeFlags): () => Promise<void> {
  const { db = defaultDatabase(schema), backupEvery = "1d", backupKeep = 7 } = flags;
  const period = parseInt(backupEvery) * UNITS[backupEvery.at(-1)!]!;
  const prefix = `${parse(db).name}-`;
  let cancel: (() => void) | undefined;
  let stopped = false;
  let running = round();

  /** Oldest first. Only files with a name of ours count, so nothing else is ever removed. */
  function backups(): Backup[] {
    const names = readdirSync(folder).filter((name) => name.startsWith(prefix));
    return names.sort().flatMap((name) => {
      const time = Date.parse(name.slice(prefix.length).replace(STAMP, "$1-$2-$3T$4:$5:$6Z"));
      // One from the future, made under a wrong clock, would hold back every later one.
      return STAMP.test(name.slice(prefix.length)) && time <= Date.now()
        ? [{ path: join(folder, name), time }]
        : [];
    });
  }

  function removeUnfinished(): void {
    for (const name of readdirSync(folder)) {
      const whole = name.replace(/\.\d+\.partial(-journal)?$/, "");
      if (whole !== name && whole.startsWith(prefix) && STAMP.test(whole.slice(prefix.length)))
        rmSync(join(folder, name), { force: true });
    }
  }

  async function round(): Promise<void> {
    let next: number;
    try {
      prepareBackups(folder);
      next = (backups().at(-1)?.time ?? -Infinity) + period;
      if (next <= Date.now()) {
        const now = new Date();
        const stamp = now.toISOString().slice(0, 19).replace(/[-:]/g, "").replace("T", "-");
        removeUnfinished();
        await runBackup(schema, db, resolve(folder, `${prefix}${stamp}.sqlite`), flags);
        for (const { path } of backups().slice(0, -backupKeep)) rmSync(path, { force: true });
        next = now.getTime() + period;
      }
    } catch (error) {
      const { stderr, message } = error as Error & { stderr?: string };
      console.error(`A backup failed, and will be tried again. ${stderr?.trim() || message}`);
      next = Date.now() + Math.min(period, RETRY_MS);
    }
    // A backup may take longer than the period, and two cannot have the same second.
    if (!stopped) cancel = atTime(Math.max(next, Date.now() + 100), () => (running = round()));
  }

  return async () => {
    stopped = true;
    cancel?.();
    await running;
  };
}

/** The `backup` command does it, in a process of its own, so that no request waits for it. */
async function runBackup(schema: string, db: string, file: string, { keyFile }: ServeFlags): Promise<void> {
  const script = process.getBuiltinModule("node:sea").isSea() ? [] : [process.argv[1]!];
  const args = ["backup", ...(embeddedApp() ? [] : [schema]), file, `--db=${db}`];
  await promisify(execFile)(process.execPath, [...script, ...args], { env: environmentWithKey(keyFile) });
}
