import type { ErrorCode } from "../../base/engine-error.ts";
import type { Result } from "../../base/result.ts";

/** The result of an operation that never reached the engine. */
export function failure(code: ErrorCode, message: string): Result {
  return { errors: [{ message, extensions: { code } }] };
}
