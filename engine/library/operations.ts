import type { DocumentNode } from "graphql";
import type { Auth } from "../plan/caller.ts";
import type { Result } from "../base/result.ts";

type Entries = Record<string, unknown>;

/** An operation's text, or its document. A `TypedDocumentNode` also gives the types of the variables and the result. */
export type Operation<Data = Entries, Variables = Entries> =
  | string
  | (DocumentNode & {
      readonly __apiType?: ((variables: Variables) => Data) | undefined;
      /** The same, as graphql-js's `TypedQueryDocumentNode` spells it. */
      readonly __ensureTypesOfVariablesAndResultMatching?: ((variables: Variables) => Data) | undefined;
    });

export interface ExecuteOptions {
  /** The caller's claims. Left out, the host program has full access; `null` is an anonymous caller. */
  readonly auth?: Auth;
  readonly operationName?: string | undefined;
}

/** Variables may be left out unless a typed document requires some. */
type Rest<Variables> =
  Record<never, never> extends Variables
    ? [variables?: Variables | null, options?: ExecuteOptions]
    : [variables: Variables, options?: ExecuteOptions];

/** Runs a query or a mutation. Failures are in `errors`; it does not throw. */
export type Execute = <Data = Entries, Variables = Entries>(
  operation: Operation<Data, Variables>,
  ...rest: Rest<NoInfer<Variables>>
) => Promise<Result<Data>>;

/** Starts a subscription, which follows commits from this call on. A failure is its last result. */
export type Subscribe = <Data = Entries, Variables = Entries>(
  operation: Operation<Data, Variables>,
  ...rest: Rest<NoInfer<Variables>>
) => Subscription<Data>;

export interface Subscription<Data = Entries> extends AsyncIterableIterator<Result<Data>> {
  /** Ends the subscription, as leaving a `for await` loop does. */
  return(): Promise<IteratorResult<Result<Data>>>;
}
