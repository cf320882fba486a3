import { resolve } from "node:path";
import { closeRuntime, openRuntime } from "../open-runtime.ts";
import type { Runtime } from "../runtime.ts";
import type { FlagValues, RUN_FLAGS } from "./flags.ts";
import { readText } from "./read-file.ts";
import { printWarnings, readSchema } from "./read-schema.ts";

export type ProjectFlags = FlagValues<typeof RUN_FLAGS>;

/** `NAME.sqlite` beside `NAME.graphql`, or beside the folder `NAME`. */
export function defaultDatabase(schema: string): string {
  return `${resolve(schema).replace(/\.(graphqls?|gql|prisma)$/i, "")}.sqlite`;
}

/** Opens a schema's files and its database, as the command line describes them. */
export async function openProject(schema: string, flags: ProjectFlags): Promise<Runtime> {
  const { runtime, warnings } = await openRuntime(readSchema(schema), {
    ...flags,
    db: flags.db ?? defaultDatabase(schema),
    hooks: flags.hooks && readText(flags.hooks),
    hooksName: flags.hooks,
  });
  printWarnings(warnings);
  try {
    if (flags.load) await (await import("./load-file.ts")).loadFile(runtime, flags.load);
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
