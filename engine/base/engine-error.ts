export type ErrorCode =
  | "GRAPHQL_PARSE_FAILED"
  | "GRAPHQL_VALIDATION_FAILED"
  | "BAD_USER_INPUT"
  | "NOT_FOUND"
  | "UNIQUE_VIOLATION"
  | "RELATION_VIOLATION"
  | "CONSTRAINT_VIOLATION"
  | "CONFLICT"
  | "UNAUTHENTICATED"
  | "FORBIDDEN"
  | "LIMIT_EXCEEDED"
  | "HOOK_FAILED"
  | "PERSISTED_QUERY_NOT_FOUND"
  | "UNAVAILABLE"
  | "INTERNAL";

/** A failure whose message is fit to show. Any other error is a fault of the engine, and goes to the log. */
export class EngineError extends Error {
  override readonly name: string = "EngineError";
  readonly code: ErrorCode;
  /** graphql-js copies this onto the errors that it wraps. */
  readonly extensions: { readonly code: ErrorCode; readonly [detail: string]: unknown };

  constructor(code: ErrorCode, message: string, details?: Record<string, unknown>) {
    super(message);
    this.code = code;
    this.extensions = { code, ...details };
  }
}

export function badInput(message: string, details?: Record<string, unknown>): EngineError {
  return new EngineError("BAD_USER_INPUT", message, details);
}

export function unavailable(message: string): EngineError {
  return new EngineError("UNAVAILABLE", message);
}

/** Lets a form show an error beside its field. */
export function details(
  type: { name: string },
  fields: readonly { name: string }[],
): Record<string, unknown> {
  return { type: type.name, fields: fields.map(({ name }) => name) };
}
