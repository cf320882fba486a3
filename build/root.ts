import { resolve } from "node:path";

/** A path in the checkout. */
export function inRoot(...parts: string[]): string {
  return resolve(import.meta.dirname, "..", ...parts);
}

/** The script of SQLite's reader threads, which is bundled on its own. */
export const READER_MAIN = "engine/store/sqlite/driver/reader-main.ts";
