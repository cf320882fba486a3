import { execFile } from "node:child_process";
import { accessSync, constants, mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { join, parse, resolve } from "node:path";
import { promisify } from "node:util";
import { EngineError } from "../../base/engine-error.ts";
import { secondsIn } from "../../features/auth/sign-token.ts";
import type { BackupFile, Backups } from "../../server/backups.ts";
import { Failure } from "../command.ts";
import { embeddedApp } from "../embedded-app.ts";
import { defaultDatabase } from "../open-project.ts";
import { environmentWithKey } from "../read-key.ts";
import type { ServeFlags } from "./flags.ts";

const STAMP = /^(\d{4})(\d\d)(\d\d)-(\d\d)(\d\d)(\d\d)\.sqlite$/;

/** Makes the folder of `--backup-to`, so that a bad one stops the start and not the first backup. */
export function prepareBackups(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new Failure(`--backup-to cannot write to the folder ${folder}: ${(error as Error).message}`);
  }
}

/** The folder of `--backup-to`. Only files with a name of ours count, so nothing else is ever removed. */
export class BackupFolder implements Backups {
  readonly folder: string;
  readonly every: string;
  readonly period: number;
  readonly keep: number;
  readonly #schema: string;
  readonly #db: string;
  readonly #keyFile: string | undefined;
  readonly #prefix: string;

  constructor(schema: string, folder: string, flags: ServeFlags) {
    const { db = defaultDatabase(schema), backupEvery = "1d", backupKeep = 7 } = flags;
    this.folder = folder;
    this.every = backupEvery;
    this.period = secondsIn(backupEvery)! * 1000;
    this.keep = backupKeep;
    this.#schema = schema;
    this.#db = db;
    this.#keyFile = flags.keyFile;
    this.#prefix = `${parse(db).name}-`;
  }

  list(): BackupFile[] {
    return this.#names().flatMap((name) => {
      const time = Date.parse(name.slice(this.#prefix.length).replace(STAMP, "$1-$2-$3T$4:$5:$6Z"));
      // One from the future, made under a wrong clock, would hold back every later one.
      if (!this.#isOurs(name) || !(time <= Date.now())) return [];
      return { name, time, bytes: statSync(join(this.folder, name), { throwIfNoEntry: false })?.size ?? 0 };
    });
  }

  /** The `backup` command does it, in a process of its own, so that no request waits for it. */
  async make(): Promise<void> {
    const stamp = new Date().toISOString().slice(0, 19).replace(/[-:]/g, "").replace("T", "-");
    const file = resolve(this.folder, `${this.#prefix}${stamp}.sqlite`);
    const script = process.getBuiltinModule("node:sea").isSea() ? [] : [process.argv[1]!];
    const args = [...script, "backup", ...(embeddedApp() ? [] : [this.#schema]), file, `--db=${this.#db}`];
    try {
      prepareBackups(this.folder);
      await promisify(execFile)(process.execPath, args, { env: environmentWithKey(this.#keyFile) });
    } catch (error) {
      const { stderr, message } = error as Error & { stderr?: string };
      throw new EngineError("UNAVAILABLE", stderr?.trim() || message);
    }
  }

  removeOld(): void {
    for (const { name } of this.list().slice(0, -this.keep)) rmSync(join(this.folder, name), { force: true });
  }

  removeUnfinished(): void {
    for (const name of this.#names()) {
      const whole = name.replace(/\.\d+\.partial(-journal)?$/, "");
      if (whole !== name && this.#isOurs(whole)) rmSync(join(this.folder, name), { force: true });
    }
  }

  #names(): string[] {
    return statSync(this.folder, { throwIfNoEntry: false })?.isDirectory()
      ? readdirSync(this.folder).sort()
      : [];
  }

  #isOurs(name: string): boolean {
    return name.startsWith(this.#prefix) && STAMP.test(name.slice(this.#prefix.length));
  }
}
