import { GraphQLError, type ASTNode, type GraphQLFormattedError, type SourceLocation } from "graphql";
import { EngineError, type ErrorCode } from "./engine-error.ts";
import { reportOutage } from "./outage.ts";

export interface ResultError extends GraphQLFormattedError {
  readonly extensions: { readonly code: ErrorCode; readonly [detail: string]: unknown };
}

export interface Result<Data = Record<string, unknown>> {
  /** Absent where the request could not be run at all. */
  readonly data?: Data | null;
  readonly errors?: readonly ResultError[];
}

/** A result as the text that goes to a socket. */
export interface EncodedResult {
  readonly body: string | Uint8Array;
  readonly errors?: readonly ResultError[] | undefined;
  /** Whether the request failed before it ran, so that the body has no `data`. */
  readonly refused?: boolean | undefined;
}

export type Path = readonly (string | number)[];
export type Log = (message: string) => void;

/** An error with its place in the operation and in the result. */
export class FieldError extends Error {
  readonly nodes: readonly ASTNode[];
  readonly path: Path | undefined;

  constructor(cause: unknown, nodes: readonly ASTNode[], path?: Path) {
    super("A field failed.", { cause });
    this.nodes = nodes;
    this.path = path;
  }
}

const decoder = new TextDecoder();

export function textOf(body: string | Uint8Array): string {
  return typeof body === "string" ? body : decoder.decode(body);
}

export function resultOf({ body }: EncodedResult): Result {
  return JSON.parse(textOf(body)) as Result;
}

export function encodeResult(result: Result): EncodedResult {
  return { body: JSON.stringify(result), errors: result.errors, refused: result.data === undefined };
}

/** Puts any failure in words fit for a caller. The cause of an unexpected one goes to the log alone. */
export function formatError(error: unknown, log: Log): ResultError {
  if (error instanceof FieldError) {
    const locations = locationsOf(error.nodes);
    const { message, extensions } = formatError(error.cause, log);
    return {
      message,
      ...(locations.length > 0 && { locations }),
      ...(error.path && { path: error.path }),
      extensions,
    };
  }
  if (error instanceof EngineError) {
    reportOutage(error, log);
    return { message: error.message, extensions: error.extensions };
  }
  if (error instanceof GraphQLError) return { ...error.toJSON(), extensions: { code: "BAD_USER_INPUT" } };
  if (isStackOverflow(error)) {
    return {
      message: "The operation is nested too deeply (--max-depth, --max-filter-depth).",
      extensions: { code: "LIMIT_EXCEEDED" },
    };
  }
  log(`internal error: ${error instanceof Error ? error.stack : String(error)}`);
  return { message: "The engine failed. The cause is in its log.", extensions: { code: "INTERNAL" } };
}

/** graphql-js would search the document's text anew for each node. */
export function locationsOf(nodes: readonly ASTNode[]): SourceLocation[] {
  return nodes.flatMap(({ loc }) =>
    loc ? [{ line: loc.startToken.line, column: loc.startToken.column }] : [],
  );
}

export function isStackOverflow(error: unknown): boolean {
  return error instanceof Error && /call stack size|too much recursion/i.test(error.message);
}
