import { EngineError, type ErrorCode } from "../../base/engine-error.ts";
import { isObject } from "../../base/is-object.ts";
import type { Limits } from "../../base/limits.ts";
import { GUEST_FILE } from "./sandbox/guest.ts";
import { Thrown, type Failure, type Stopped } from "./runner.ts";

const MAX_FRAMES = 8;

/** The rest of a sentence that starts with the hook's name. */
export function causeOf({ reason }: Stopped, { hookTimeout, hookMemory }: Limits): string {
  switch (reason) {
    case "time":
      return `ran for longer than ${hookTimeout} ms (--hook-timeout).`;
    case "memory":
      return `needed more than ${hookMemory} bytes of memory (--hook-memory).`;
    case "stack":
      return "recursed too deeply.";
    case "stuck":
      return "waits for a promise that nothing will settle.";
    case "crash":
      return "crashed its sandbox.";
  }
}

/** What the caller gets for an error of `ctx.fail`, or for any other that a hook has thrown. */
export function errorOf({ message, code, extensions, intended }: Failure): EngineError {
  const details = { ...(isObject(extensions) && extensions) };
  if (code !== undefined) details.code = code;
  if (intended) return new EngineError(code as ErrorCode, message, details);
  return new EngineError("HOOK_FAILED", message, Object.keys(details).length > 0 ? { cause: details } : {});
}

/** The innermost frames of the user's own code, each on a line of its own, for the log. */
export function traceOf(error: Thrown | Stopped): string {
  return (error instanceof Thrown ? error.failure.stack : error.trace)
    .split("\n")
    .filter(
      (frame) =>
        /:\d+/.test(frame) &&
        /^\s+at |@/.test(frame) &&
        !frame.includes(GUEST_FILE) &&
        !frame.includes("<input>"),
    )
    .slice(0, MAX_FRAMES)
    .map((frame) => `\n    ${frame.trim()}`)
    .join("");
}
