import type { Source } from "graphql";
import type { Fault } from "../schema/fault.ts";
import { compileSchema } from "../schema/index.ts";
import { openStore } from "./open-store.ts";
import type { EngineOptions } from "./options.ts";
import { compile, runtimeOf, type Runtime } from "./runtime.ts";

/** Compiles a schema and opens its store. The library and the commands both start here. */
export async function openRuntime(
  sources: readonly Source[],
  options: EngineOptions,
): Promise<{ runtime: Runtime; warnings: readonly Fault[] }> {
  const { model, warnings } = compileSchema(sources);
  const compiled = compile(model, options);
  return { runtime: runtimeOf(compiled, await openStore(model, options)), warnings };
}

export async function closeRuntime({ store, hooks }: Runtime): Promise<void> {
  await store.close();
  hooks?.close();
}
