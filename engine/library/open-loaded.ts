import { Source } from "graphql";
import { printFault } from "../../schema/fault.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import { loadData } from "../features/data/load.ts";
import { closeRuntime, openRuntime } from "../open-runtime.ts";
import { checkOpenOptions } from "./check-options.ts";
import type { OpenOptions } from "./engine.ts";

/** Opens a runtime from the library's options, with the rows of `load` in it. */
export async function openLoaded(options: OpenOptions): Promise<{ runtime: Runtime; warnings: string[] }> {
  checkOpenOptions(options);
  const { schema, load, ...rest } = options;
  const { runtime, warnings } = await openRuntime([new Source(schema, "schema.graphql")], rest);
  for (const warning of warnings) if (warning.unprotected) console.warn(printFault(warning));
  try {
    if (typeof load === "string")
      await (await import("../features/data/load-file.ts")).loadFile(runtime, load);
    else if (load) await loadData(runtime, load, true);
  } catch (error) {
    await closeRuntime(runtime);
    throw error;
  }
  return { runtime, warnings: warnings.map(printFault) };
}
