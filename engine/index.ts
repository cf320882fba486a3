import { Source, type DocumentNode } from "graphql";
import type { Auth } from "./access/caller.ts";
import { loadData, type Data } from "./data/load.ts";
import { closeRuntime, openRuntime } from "./open-runtime.ts";
import { execute } from "./operation/execute.ts";
import type { EngineOptions } from "./options.ts";
import { resultOf, type Result } from "./result.ts";

export interface OpenOptions extends EngineOptions {
  /** The schema's text. */
  readonly schema: string;
}

export interface ExecuteOptions {
  /** The caller's claims. Left out, the host program has full access; `null` is an anonymous caller. */
  readonly auth?: Auth;
  readonly operationName?: string | undefined;
}

export interface Engine extends AsyncDisposable {
  /** Runs a query or a mutation. Failures are in `errors`; it does not throw. */
  execute(
    operation: string | DocumentNode,
    variables?: Record<string, unknown>,
    options?: ExecuteOptions,
  ): Promise<Result>;
  /** Stores all the rows of a data file, or none. */
  load(data: Data): Promise<void>;
  /** Waits for running operations, then closes the database. */
  close(): Promise<void>;
}

export async function openEngine({ schema, ...options }: OpenOptions): Promise<Engine> {
  const { runtime } = await openRuntime([new Source(schema, "schema.graphql")], options);
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= closeRuntime(runtime));
  return {
    execute: async (query, variables, { auth, operationName } = {}) =>
      resultOf(await execute(runtime, { query, variables, auth, operationName })),
    load: (data) => loadData(runtime, data),
    close,
    [Symbol.asyncDispose]: close,
  };
}
