import { Source } from "graphql";
import { printFault } from "../schema/fault.ts";
import { loadData } from "./features/data/load.ts";
import { checkOpenOptions } from "./library/check-options.ts";
import { engineOn } from "./library/engine-on.ts";
import type { Engine, MockOptions, OpenOptions } from "./library/engine.ts";
import { closeRuntime, openRuntime } from "./open-runtime.ts";

export type { Claims } from "./plan/caller.ts";
export type { FailOptions, Hold, RecordedOperation } from "./library/controls/controls.ts";
export type { ListenOptions } from "./base/listen-options.ts";
export type { Data } from "./features/data/load.ts";
export type {
  CallerEngine,
  Engine,
  MockOptions,
  OpenOptions,
  SeedOptions,
  Server,
  Transaction,
} from "./library/engine.ts";
export type { ExecuteOptions, Operation, Subscription } from "./library/operations.ts";
export type { Result, ResultError } from "./base/result.ts";

/** Compiles a schema and opens its database, which is created or migrated as needed. */
export async function openEngine(options: OpenOptions): Promise<Engine> {
  checkOpenOptions(options);
  const { schema, load, ...rest } = options;
  const { runtime, warnings } = await openRuntime([new Source(schema, "schema.graphql")], rest);
  for (const warning of warnings) if (warning.unprotected) console.warn(printFault(warning));
  try {
    if (typeof load === "string")
      await (await import("./features/data/load-file.ts")).loadFile(runtime, load);
    else if (load) await loadData(runtime, load, true);
  } catch (error) {
    await closeRuntime(runtime);
    throw error;
  }
  return engineOn(runtime, warnings.map(printFault));
}

/** Stands in for any GraphQL API, and serves exactly its schema. It is in memory unless `db` is given. */
export async function mockEngine(options: MockOptions): Promise<Engine> {
  return (await import("./library/mock-engine.ts")).openMock(options);
}
