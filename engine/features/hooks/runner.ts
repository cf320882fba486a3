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
}

/** The parts of `ctx` that answer at once. */
export interface Immediates {
  log(line: string): void;
  random(): number;
}

/** A call of one of the other parts of `ctx`, with its arguments as the hook gave them. */
export type Request = readonly [name: "execute" | "verifyPassword" | "signToken", ...values: unknown[]];

export interface Answer {
  readonly value?: unknown;
  /** The message of the error that the hook is to get instead. */
  readonly refusal?: string;
}

export interface Services extends Immediates {
  answer(request: Request): Promise<Answer>;
}

/** Calls the user's functions, in the sandbox or in the host. A call that fails throws `Thrown` or `Stopped`. */
export interface Runner {
  readonly outline: Outline;
  /** Answers the hook's requests one at a time, and ends only once none is running. */
  call(invocation: Invocation, services: Services): Promise<unknown>;
  callNow(invocation: Invocation, immediates: Immediates): unknown;
  close(): void;
}

export interface Failure {
  readonly message: string;
  readonly stack: string;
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
