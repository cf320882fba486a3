import { readFileSync } from "node:fs";

/** The text of a file under test/fixtures, which records what a release offered or stored. */
export function pinned(path) {
  return readFileSync(new URL(`../fixtures/${path}`, import.meta.url), "utf8");
}

/** The pinned items that are no longer there. */
export function missing(released, present) {
  return released.filter((item) => !present.includes(item));
}
