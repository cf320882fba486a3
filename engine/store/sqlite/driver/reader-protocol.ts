import type { ErrorCode } from "../../../base/engine-error.ts";
import type { Limits } from "../../../base/limits.ts";
import type { NativeOptions } from "./native-driver.ts";
import type { AddonName } from "./native-addon.ts";

/** What a reader thread is started with. */
export interface ReaderSetup {
  readonly path: string;
  /** As the main thread opens its own readers. */
  readonly options: NativeOptions;
  /** The names of the host's own SQL functions, which only the main thread can call. */
  readonly hostFunctions: readonly string[];
  /** Where the executable's copies of SQLite can be loaded again. */
  readonly addonPaths: ReadonlyMap<AddonName, string>;
}

/** A statement for a reader thread. Null in its place tells the thread to end. */
export interface ReaderRequest {
  readonly method: "value" | "rows" | "run";
  readonly text: string;
  readonly values: unknown[];
  readonly budget?:
    { readonly limits: Limits; readonly deadline: number; readonly spent: number } | undefined;
  /** The milliseconds after which the statement is given up, as `outran`. */
  readonly slice: number;
}

export type ReaderReply =
  | { readonly kind: "done"; readonly result: unknown; readonly milliseconds: number }
  | { readonly kind: "refused"; readonly code: ErrorCode; readonly message: string }
  | { readonly kind: "outran" }
  /** The thread cannot run it, as where it calls a function of the host's. The main thread may. */
  | { readonly kind: "unable" };
