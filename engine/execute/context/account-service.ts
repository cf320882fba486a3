import type { FlowName } from "../../api/account-fields.ts";
import type { RowKey } from "../../api/keys.ts";
import type { Awaitable } from "../../base/awaitable.ts";
import type { Entries } from "../../base/is-object.ts";
import type { Claims } from "../../plan/caller.ts";
import type { JobRun } from "../../plan/hooks.ts";
import type { OperationExecution } from "./execution.ts";
import type { Runtime } from "./runtime.ts";
import type { UnitOfWork } from "./unit-of-work.ts";

/** Stands before the value of a login's cookie, where that takes the place of an `Authorization` header. */
export const COOKIE_SCHEME = "Cookie ";

/** What stands behind `@accounts`. It keeps no state of its own, so forks share it. */
export interface AccountService {
  /** Answers one of its root fields, outside any transaction. */
  answer(name: FlowName, execution: OperationExecution, args: Entries): Promise<unknown>;
  /** The caller behind a token or a cookie. Undefined for a token that is not one of its own. */
  authenticate(runtime: Runtime, authorization: string): Awaitable<Claims | null> | undefined;
  /** What claims that it gave have become. Throws if their login has ended. Undefined for any other claims. */
  renew(runtime: Runtime, claims: Claims): Awaitable<Claims> | undefined;
  /** Calls `changed` whenever the login behind its claims may have changed, until the function that it gives is called. */
  watch(runtime: Runtime, claims: Claims, changed: () => void): (() => void) | undefined;
  /** Called before these accounts' roles or emails are written, or before they are deleted. */
  beforeChange(unit: UnitOfWork, keys: readonly RowKey[], change: AccountChange): Promise<void>;
  /** Runs the job of one of its mails. */
  sendMail(runtime: Runtime, args: unknown, job: JobRun): Promise<void>;
}

export type AccountChange = "claims" | "softDelete" | "delete";

/** Where a request came from. The host program's own have none. */
export interface RequestSource {
  readonly address: string;
  /** Sets the login's cookie in the response, or clears it. Absent where that cannot or must not be done. */
  readonly setCookie?: ((value: string, seconds: number) => void) | undefined;
}
