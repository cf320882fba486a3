import { closeSync, openSync, readSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { Source } from "graphql";
import type { Fault } from "../../schema/fault.ts";
import { closeRuntime, openRuntime } from "../open-runtime.ts";
import type { Purpose } from "../store/database.ts";
import { databaseOf, isPostgresUrl, isSqliteImage } from "../store/open-store.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import type { FlagValues, RUN_FLAGS } from "./flags.ts";
import { readText } from "./read-file.ts";
import { readKey } from "./read-key.ts";
import { printWarnings, readSchema } from "./read-schema.ts";

export type ProjectFlags = FlagValues<typeof RUN_FLAGS>;

/** How a database that stands for its own schema may be opened. */
type Access = Pick<ProjectFlags, "sandbox" | "readOnly" | "keyFile">;

const HEADER_SIZE = 100;

/** Closing a file drops the locks that SQLite holds on it in this process, so a database is looked at only once. */
const knownDatabases = new Set<string>();

/** Whether SCHEMA names a database, by its URL, its extension or its first bytes. */
export function isDatabaseFile(path: string): boolean {
  if (isPostgresUrl(path) || knownDatabases.has(path)) return true;
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return false;
  return (
    (/\.(sqlite3?|db3?)$/i.test(path) || isSqliteImage(headerOf(path))) && Boolean(knownDatabases.add(path))
  );
}

/** `NAME.sqlite` beside `NAME.graphql`, or beside the folder `NAME`. A database given as SCHEMA is its own. */
export function defaultDatabase(schema: string): string {
  return isDatabaseFile(schema)
    ? schema
    : `${resolve(schema).replace(/\.(graphqls?|gql|prisma)$/i, "")}.sqlite`;
}

/** The schema that SCHEMA stands for: a file, a folder, or a database. */
export async function readProjectSchema(schema: string, access?: Access): Promise<Source[]> {
  return isDatabaseFile(schema) ? readDatabaseSchema(schema, "serve", access) : readSchema(schema);
}

export async function readDatabaseSchema(
  db: string,
  purpose: Purpose,
  { keyFile, ...access }: Access = { readOnly: true },
): Promise<Source[]> {
  const files = await databaseOf({ db, ...access, key: readKey(keyFile) }).introspect(purpose);
  if ((await import("node:cluster")).default.isPrimary)
    for (const { leftOut = [] } of files) for (const each of leftOut) console.error(each);
  return files.map(({ name, body }) => new Source(body, name));
}

/** The options for which the command line names a file. */
export function optionsInFiles({ keyFile, hooks }: Pick<ProjectFlags, "keyFile" | "hooks">) {
  return { key: readKey(keyFile), hooks: hooks && readText(hooks), hooksName: hooks };
}

/** Opens a schema and its database, as the command line describes them. It prints nothing, and loads no rows. */
export async function openQuietly(
  schema: string,
  flags: Omit<ProjectFlags, "db"> & { readonly db?: string | Uint8Array | undefined },
): Promise<{ runtime: Runtime; warnings: readonly Fault[] }> {
  const access = { sandbox: flags.sandbox, readOnly: flags.readOnly, keyFile: flags.keyFile };
  return openRuntime(await readProjectSchema(schema, access), {
    ...flags,
    db: flags.db ?? defaultDatabase(schema),
    ...optionsInFiles(flags),
  });
}

/** The same, with the schema's warnings printed and `--load` done. */
async function openProject(schema: string, flags: ProjectFlags): Promise<Runtime> {
  const { runtime, warnings } = await openQuietly(schema, flags);
  printWarnings(warnings);
  try {
    if (flags.load) await (await import("../features/data/load-file.ts")).loadFile(runtime, flags.load);
    return runtime;
  } catch (error) {
    await closeRuntime(runtime);
    throw error;
  }
}

export async function withProject<T>(
  schema: string,
  flags: ProjectFlags,
  work: (runtime: Runtime) => Promise<T>,
): Promise<T> {
  const runtime = await openProject(schema, flags);
  try {
    return await work(runtime);
  } finally {
    await closeRuntime(runtime);
  }
}

/** All zeros for a pipe, which can be read only once. */
function headerOf(path: string): Uint8Array {
  const header = new Uint8Array(HEADER_SIZE);
  try {
    if (!statSync(path).isFile()) return header;
    const descriptor = openSync(path, "r");
    readSync(descriptor, header);
    closeSync(descriptor);
  } catch {
    // It is then taken for a schema, whose reader says what is wrong.
  }
  return header;
}
