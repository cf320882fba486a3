import type { Auth } from "../../plan/caller.ts";

/** The shape of the hooks object: its keys, down to the `typeof` of each value. */
export type Outline = string | { readonly [name: string]: Outline };

/** One call of one of the user's functions. */
export interface Invocation {
  /** Where the function lies in the hooks object, such as `["Post", "fields", "excerpt"]`. */
  readonly path: readonly string[];
  /** Its arguments, before `ctx`. */
  readonly values: readonly unknown[];
  /**
   * What is made of its result. `argument`: no result stands for the first argument, which it may have changed in
   * place. `filter`: an undefined entry must not vanish, since the filter would then match more rows.
   */
  readonly returns: "value" | "argument" | "filter" | "nothing";
  readonly auth?: Auth;
  readonly type?: string | undefined;
  /** For `afterUpdate`. */
  readonly previous?: unknown;
  /** Set for a job, a route or an action, which runs outside any transaction. */
  readonly effects?: Effects | undefined;
}

export interface Effects {
  readonly env: Readonly<Record<string, string>>;
  /** For all of it, waiting included. */
  readonly timeout: number;
  readonly job?: { readonly id: string; readonly attempt: number } | undefined;
}

export const FAIL_USAGE =
  'ctx.fail takes a code, a message and details, as in ("SOLD_OUT", "None are left.", { left: 0 }).';
export const NO_EFFECTS =
  "is only for jobs, routes and @action fields, which run outside any transaction. Use ctx.enqueue to start a job.";

/** The parts of `ctx` that answer at once. */
export interface Immediates {
  log(line: string): void;
  random(): number;
}

/** A call of one of the other parts of `ctx`, with its arguments as the hook gave them. */
export type Request = readonly [name: Service, ...values: unknown[]];

export type Service =
  "execute" | "verifyPassword" | "signToken" | "subtle" | (typeof WATCHED_SERVICES)[number];

/** A hook may well call these without waiting. If one then fails, so does the hook, since nothing else would tell. */
export const WATCHED_SERVICES = ["enqueue", "readAs", "fetch", "mail"] as const;

export interface Answer {
  readonly value?: unknown;
  /** The message of the error that the hook is to get instead. */
  readonly refusal?: string;
  readonly code?: string;
}

export interface Services extends Immediates {
  /** Aborted once nothing waits for the hook any more. */
  readonly signal?: AbortSignal | undefined;
  answer(request: Request): Promise<Answer>;
}

/** Calls the user's functions, in the sandbox or in the host. A call that fails throws `Thrown` or `Stopped`. */
export interface Runner {
  readonly outline: Outline;
  /** What the hooks have under `schedules`, which is data. */
  readonly schedules: unknown;
  /** Answers the hook's requests one at a time, and ends only once none is running. */
  call(invocation: Invocation, services: Services): Promise<unknown>;
  callNow(invocation: Invocation, immediates: Immediates): unknown;
  close(): void;
}

export interface Failure {
  readonly message: string;
  readonly stack: string;
  /** Those of the thrown error, as JSON. */
  readonly code?: unknown;
  readonly extensions?: unknown;
  /** Whether `ctx.fail` threw it. */
  readonly intended?: boolean;
}

/** The user's code threw. */
export class Thrown extends Error {
  readonly failure: Failure;

  constructor(failure: Failure) {
    super(failure.message);
    this.failure = failure;
  }
}

/** The user's code was not allowed to go on. */
export class Stopped extends Error {
  readonly reason: "time" | "memory" | "stack" | "stuck" | "crash";
  /** Where it was, if that is known. */
  readonly trace: string;

  constructor(reason: Stopped["reason"], trace = "") {
    super(reason);
    this.reason = reason;
    this.trace = trace;
  }
}
