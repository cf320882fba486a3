import { engineOn } from "./library/engine-on.ts";
import type { Engine, MockOptions, OpenOptions } from "./library/engine.ts";
import { openLoaded } from "./library/open-loaded.ts";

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
  const { runtime, warnings } = await openLoaded(options);
  return engineOn(runtime, warnings);
}

/** Stands in for any GraphQL API, and serves exactly its schema. It is in memory unless `db` is given. */
export async function mockEngine(options: MockOptions): Promise<Engine> {
  return (await import("./library/mock-engine.ts")).openMock(options);
}
