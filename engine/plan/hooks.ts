import type { Auth, Claims } from "./caller.ts";
import type { Result } from "../base/result.ts";

export const TYPE_HOOKS = [
  "beforeCreate",
  "beforeUpdate",
  "beforeDelete",
  "afterCreate",
  "afterUpdate",
  "afterDelete",
  "beforeCommit",
  "beforeRead",
  "afterRead",
  "beforeEvent",
] as const;

export type TypeHook = (typeof TYPE_HOOKS)[number];

export interface InnerOptions {
  readonly auth?: Auth;
  readonly operationName?: string | undefined;
  /** Passes every rule and read hook, and reaches `@hidden` and `@readOnly` fields. */
  readonly system?: boolean | undefined;
}

/** The request that a hook runs for. Its `ctx` is made from this. */
export interface HookScope {
  readonly auth: Auth;
  /** Runs an operation inside the request's transaction or snapshot, as its caller unless `auth` is given. */
  execute(operation: string, variables?: Record<string, unknown>, options?: InnerOptions): Promise<Result>;
}

/** One attempt at a job. */
export interface JobRun {
  readonly id: string;
  /** Counted from 1. */
  readonly attempt: number;
  /** Aborted when the engine closes without waiting for it. */
  readonly signal: AbortSignal;
}

export interface Schedule {
  /** The same in every engine that has this schedule. */
  readonly id: string;
  readonly job: string;
  nextAfter(time: number): number | undefined;
}

/** The paths that no route of the hooks can take. */
export const ENGINE_PATHS = /^\/(graphql|health|metrics|_studio)$|^\/(files|studio|_studio)\//;

export interface RouteRequest {
  readonly method: string;
  /** The path and the query string, as they were sent. */
  readonly url: string;
  readonly path: string;
  readonly params: Readonly<Record<string, string>>;
  readonly query: Readonly<Record<string, string>>;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Uint8Array;
}

export interface HookRoute {
  /** As the hooks have it, such as `POST /hooks/:name`. */
  readonly name: string;
  readonly method: string;
  /** Its parameters, if it has this path. */
  match(path: string): Record<string, string> | undefined;
  run(request: RouteRequest, scope: HookScope): Promise<unknown>;
}

/** A user's hooks, sandboxed or the host's own. Whatever goes wrong in one is thrown as `HOOK_FAILED`, but for `ctx.fail`. */
export interface Hooks {
  /** Whether the type has this hook, of its own or under `"*"`. */
  has(type: string, hook: TypeHook): boolean;
  /**
   * Runs the hook under `"*"` and the type's own, and gives what each returned. A hook that may change its
   * argument (`beforeCreate`, `beforeUpdate`, `afterRead`) passes it on, and the one result is its final value.
   * `previous` is the row as it was, for `afterUpdate`.
   */
  run(
    type: string,
    hook: TypeHook,
    argument: unknown,
    scope: HookScope,
    previous?: unknown,
  ): Promise<unknown[]>;
  /** Answers a `@resolver` field from `[row, args]`, or a field of `Query` or `Mutation` from `[args]`. */
  resolve(owner: string, field: string, values: readonly unknown[], scope: HookScope): Promise<unknown>;
  scalar(name: string): ((value: unknown) => unknown) | undefined;
  mock(name: string): ((random: () => number) => unknown) | undefined;
  readonly authenticate?: ((claims: Claims, scope: HookScope) => Promise<Claims>) | undefined;
  /** Words a mail of `@accounts`, within its job. */
  readonly accountMail?: ((mail: object, run: JobRun, scope: HookScope) => Promise<unknown>) | undefined;
  readonly jobs: ReadonlyMap<string, (args: unknown, run: JobRun, scope: HookScope) => Promise<unknown>>;
  readonly schedules: readonly Schedule[];
  /** The more specific come first. */
  readonly routes: readonly HookRoute[];
  /** Frees what is idle. The hooks still work afterwards, for the forks that share them. */
  close(): void;
}
