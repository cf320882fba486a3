import { resolve } from "node:path";

/** A path in the checkout. */
export function inRoot(...parts: string[]): string {
  return resolve(import.meta.dirname, "..", ...parts);
}
