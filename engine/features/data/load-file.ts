import { importFiles } from "./import.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { withRowFiles } from "./row-files.ts";

/** `--load`: stores a data file's rows, if the database is empty. */
export async function loadFile(runtime: Runtime, path: string): Promise<void> {
  await withRowFiles([path], (files) =>
    importFiles(runtime, files, { onlyIfEmpty: true, warn: runtime.log }),
  );
}
