import { EngineError } from "../../../base/engine-error.ts";

/** Words for a position in a file or a list, and for a field there if it is known. */
export type Origin = (position: number, field?: string) => string;

/** Where a row came from. It is put in words only for an error. */
export interface Place {
  readonly origin: Origin;
  readonly position: number;
}

/** The error with its place in front. A fault of the engine is returned as it is. */
export function located(error: unknown, { origin, position }: Place, field?: string): unknown {
  if (!(error instanceof EngineError)) return error;
  return new EngineError(error.code, `${origin(position, field)}: ${error.message}`, error.extensions);
}
