import type { Fault } from "../../schema/fault.ts";

/** A running server, of one process or of several. */
export interface Service {
  readonly url: string;
  /** Holds new requests back, and waits for the running ones. */
  pause(): Promise<void>;
  /** While paused, takes up the schema and the hooks as they now are. If it throws, the old ones go on. */
  reload(): Promise<void>;
  /** `faults` are what the studio shows. */
  resume(faults: readonly Fault[]): void;
  /** Finishes the running requests, then closes the database. */
  close(): Promise<void>;
}
