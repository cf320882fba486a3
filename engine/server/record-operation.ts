import type { Auth } from "../plan/caller.ts";
import { logOperation } from "../execute/operation-log.ts";
import type { Operation } from "../execute/document/documents.ts";
import type { EncodedResult } from "../base/result.ts";
import type { Sent } from "./operation-outline.ts";
import type { Site } from "./site.ts";

/** Counts, logs and notes an operation that began at `started`. */
export function recordOperation(
  { runtime, metrics, history }: Site,
  operation: Operation | undefined,
  auth: Auth,
  started: number,
  outcome?: EncodedResult,
  sent?: Sent,
): void {
  const ms = performance.now() - started;
  metrics.count(operation?.kind ?? "invalid", ms, outcome?.errors?.[0]?.extensions.code);
  history?.note(operation, auth, ms, outcome, sent);
  logOperation(runtime, operation, auth, started, outcome);
}
