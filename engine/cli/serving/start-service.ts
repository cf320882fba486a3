import type { Fault } from "../../../schema/fault.ts";
import { loadSchema } from "../../../schema/index.ts";
import { closeRuntime } from "../../open-runtime.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { hostOf, isLoopback } from "../../server/address.ts";
import { readListenOptions } from "../../server/read-listen-options.ts";
import { serveProcess, type ProcessSetup } from "../../server/serve-process.ts";
import type { Service } from "../../server/service.ts";
import { lazyStudio } from "../../studio/lazy-studio.ts";
import { Failure } from "../command.ts";
import { defaultDatabase, openQuietly, readProjectSchema } from "../open-project.ts";
import { loginWarnings } from "../../features/auth/login-options.ts";
import { unverifiedRules } from "../../features/auth/token-options.ts";
import { unanswered } from "../../features/hooks/check-outline.ts";
import { environmentWithKey, inheritKey } from "../read-key.ts";
import { printWarnings } from "../read-schema.ts";
import { isInMemory, type ServeFlags } from "./flags.ts";

export interface Started {
  readonly service: Service;
  /** Those of the schema that is being served. */
  readonly warnings: () => readonly Fault[];
}

/** Opens a project and serves it, from this process or from workers. */
export async function startService(schema: string, flags: ServeFlags): Promise<Started> {
  const setup = await setupOf(schema, flags);
  let warnings: readonly Fault[] = [];
  async function open(previous?: Runtime): Promise<Runtime> {
    const db = previous && isInMemory(flags) ? await previous.store.snapshot() : flags.db;
    const opened = await openServed(schema, flags, db);
    warnings = [...opened.warnings, ...(flags.hooks ? [] : unanswered(undefined, opened.runtime.model))];
    printWarnings(warnings);
    const { model } = opened.runtime;
    const isPublic = !isLoopback(hostOf(flags)) || flags.trustProxy === true;
    for (const warning of [unverifiedRules(model, flags), ...loginWarnings(model, flags, isPublic)])
      if (warning) console.error(`warning: ${warning}\n`);
    return opened.runtime;
  }

  const runtime = await open();
  try {
    if (flags.load) await (await import("../../features/data/load-file.ts")).loadFile(runtime, flags.load);
  } catch (error) {
    await closeRuntime(runtime);
    throw error;
  }

  const { workers: count = 1 } = flags;
  if (count === 1) {
    const service = await serveProcess(runtime, { ...setup, faults: warnings, reopen: open });
    return { service, warnings: () => warnings };
  }

  await closeRuntime(runtime);
  const { serveWorkers } = await import("../../server/workers/serve-workers.ts");
  const prepare = async (): Promise<void> => closeRuntime(await open());
  const env = environmentWithKey(flags.keyFile);
  return { service: await serveWorkers({ count, env, faults: warnings, prepare }), warnings: () => warnings };
}

/** The primary has migrated the database, loaded its rows and printed the warnings. */
export async function serveAsWorker(schema: string, flags: ServeFlags): Promise<void> {
  inheritKey(flags.keyFile);
  const { runWorker } = await import("../../server/workers/run-worker.ts");
  await runWorker(
    async () => (await openServed(schema, flags, flags.db)).runtime,
    await setupOf(schema, flags),
  );
}

async function setupOf(schema: string, flags: ServeFlags): Promise<Omit<ProcessSetup, "faults" | "reopen">> {
  const secrets = [
    flags.db ?? defaultDatabase(schema),
    flags.hooks,
    flags.load,
    flags.keyFile,
    flags.backupTo,
    schema,
  ];
  const { backupTo, noStudio } = flags;
  return {
    ...(await readListenOptions(flags, secrets)),
    studio: noStudio ? undefined : lazyStudio,
    backups:
      backupTo === undefined
        ? undefined
        : new (await import("./backup-folder.ts")).BackupFolder(schema, backupTo, flags),
  };
}

async function openServed(schema: string, flags: ServeFlags, db: string | Uint8Array | undefined) {
  const host = hostOf(flags);
  // Judged before the database is opened, so that a refusal leaves it as it was.
  if (!isLoopback(host) && !flags.open && !(await hasRules(schema, flags))) {
    throw new Failure(
      `The schema has no @allow rules, so anyone who can reach ${host} could read and change every row. ` +
        "Add rules, leave out --host, or pass --open if that is what you want.",
    );
  }
  const options = { ...flags, db, allowHost: [host, ...(flags.allowHost ?? [])] };
  return openQuietly(schema, options);
}

async function hasRules(schema: string, flags: ServeFlags): Promise<boolean> {
  return (
    await loadSchema(
      await readProjectSchema(schema, { readOnly: true, keyFile: flags.keyFile }),
      flags.dialect,
    )
  ).model.guarded;
}
