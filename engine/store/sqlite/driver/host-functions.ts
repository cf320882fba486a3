import type { SqlFunctions } from "../../../base/sql-functions.ts";
import { unavailable } from "../../../base/engine-error.ts";
import type { Driver } from "./driver.ts";

/** Gives a connection, and its copies, the functions that a database's own triggers, views and indexes call. */
export function withFunctions(driver: Driver, functions: SqlFunctions | undefined): Driver {
  if (!functions) return driver;
  for (const [name, compute] of Object.entries(functions)) {
    // An index or a generated column takes only a deterministic one. One without arguments is a clock or a generator.
    driver.define(name, -1, compute.length > 0, (...values) => {
      try {
        const result = (compute as (...values: unknown[]) => unknown)(...values) ?? null;
        if (result instanceof Promise) throw new Error("It must give its result at once, and not a promise.");
        // SQLite would take every number for a float.
        return typeof result === "boolean" || Number.isSafeInteger(result)
          ? BigInt(result as number)
          : result;
      } catch (error) {
        throw unavailable(`The function ${name}() failed: ${(error as Error).message}`);
      }
    });
  }
  const copy = driver.copy.bind(driver);
  driver.copy = async () => withFunctions(await copy(), functions);
  return driver;
}
