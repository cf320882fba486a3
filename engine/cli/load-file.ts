import { loadData, type Data } from "../data/load.ts";
import type { Runtime } from "../runtime.ts";
import { readText } from "./read-file.ts";

/** `--load`: stores a data file's rows, if the database is empty. */
export async function loadFile(runtime: Runtime, path: string): Promise<void> {
  await loadData(runtime, JSON.parse(readText(path)) as Data, true);
}
