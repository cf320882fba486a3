import type { ErrorCode } from "../../base/engine-error.ts";
import type { Result } from "../../base/result.ts";

/** The result of an operation that never reached the engine. */
export function failure(code: ErrorCode, message: string): Result {
  return { errors: [{ message, extensions: { code } }] };
}

const UNKNOWN_OUTCOME =
  "The tab that held the database closed before it answered. The write is either stored whole or not at all. Read to see which before you repeat it.";

/** The result of a write that may have reached the engine, and must not be repeated blindly. */
export const unknownOutcome = (): Result => failure("UNAVAILABLE", UNKNOWN_OUTCOME);

export function isUnknownOutcome(answer: object): boolean {
  return (answer as Result).errors?.[0]?.message === UNKNOWN_OUTCOME;
}
