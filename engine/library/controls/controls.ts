import type { ResultError } from "../../base/result.ts";

export interface FailOptions {
  readonly message?: string | undefined;
  /** The error's `extensions.code`, which is `INTERNAL` by default. */
  readonly code?: string | undefined;
  /** How many operations it fails in. Without it, all of them until it is undone. */
  readonly times?: number | undefined;
}

export interface Hold {
  /** Resolves once an operation is waiting. */
  readonly reached: Promise<void>;
  /** Lets the waiting operations run, and holds no more. */
  release(): void;
}

export interface RecordedOperation {
  readonly kind: "query" | "mutation" | "subscription";
  readonly name: string | undefined;
  /** The names of its root fields. */
  readonly fields: readonly string[];
  readonly query: string;
  readonly variables: Readonly<Record<string, unknown>>;
  /** Those of a query or a mutation that has ended with any. */
  errors?: readonly ResultError[];
}

/** What a test can do to an engine's operations, however they reach it. A fork starts with none of it. */
export interface Controls {
  /** Makes a field such as `"Post.title"` fail. Gives a function that undoes it. */
  fail(field: string, options?: FailOptions | string): () => void;
  /** Makes queries and mutations wait: those with this name or this root field, or else all. */
  hold(operation?: string): Hold;
  /** Gives a list to which each operation is added as it arrives, from now on. */
  record(): readonly RecordedOperation[];
}
