import type { Auth } from "../plan/caller.ts";
import { logOperation } from "../execute/operation-log.ts";
import type { Operation } from "../execute/document/documents.ts";
import type { EncodedResult } from "../base/result.ts";
import type { Site } from "./site.ts";

/** Counts and logs an operation that began at `started`. */
export function recordOperation(
  { runtime, metrics }: Site,
  operation: Operation | undefined,
  auth: Auth,
  started: number,
  outcome?: EncodedResult,
): void {
  metrics.count(
    operation?.kind ?? "invalid",
    performance.now() - started,
    outcome?.errors?.[0]?.extensions.code,
  );
  logOperation(runtime, operation, auth, started, outcome);
}
