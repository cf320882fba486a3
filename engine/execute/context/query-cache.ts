import type { Awaitable } from "../../base/awaitable.ts";
import type { EncodedResult } from "../../base/result.ts";
import type { OperationExecution } from "./execution.ts";

/** Stands before the queries that read what is committed. Its answer is always the one that running them would give. */
export interface QueryCache {
  answer(execution: OperationExecution): Awaitable<EncodedResult>;
  counts(): CacheCounts;
}

export interface CacheCounts {
  readonly hits: number;
  readonly misses: number;
  /** What it holds now. */
  readonly results: number;
  readonly bytes: number;
}
