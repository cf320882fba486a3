import { LONGEST_TIMER_MS } from "../../base/longest-timer.ts";
import { Allowance } from "./allowance.ts";
import type { Fetched } from "../outbound/fetch.ts";
import { copied, fail, requestOf, responseOf, shown, thrown, Watched } from "./host-values.ts";
import {
  NO_EFFECTS,
  Stopped,
  type Immediates,
  type Invocation,
  type Outline,
  type Request,
  type Runner,
  type Services,
} from "./runner.ts";

type Holder = Record<string, unknown>;

/** Runs hooks that are the host program's own functions. They can be timed only while they wait. */
export function hostRunner(hooks: object, timeout: number): Runner {
  function invoke({ path, returns }: Invocation, values: readonly unknown[], ctx: object): unknown {
    const holder = path.slice(0, -1).reduce((outer, name) => outer[name] as Holder, hooks as Holder);
    const result = (holder[path.at(-1)!] as (...values: unknown[]) => unknown)(...values, ctx);
    const finished = (value: unknown): unknown =>
      value === undefined && returns === "argument" ? values[0] : value;
    return isThenable(result) ? Promise.resolve(result).then(finished) : finished(result);
  }

  return {
    outline: outlineOf(hooks, 3),
    schedules: (hooks as Holder).schedules,

    async call(invocation, services) {
      const call = new HostCall(
        services,
        invocation.effects ? new Allowance(Infinity, invocation.effects.timeout) : new Allowance(timeout),
      );
      const values = invocation.values.map(invocation.path[0] === "routes" ? requestOf : copied);
      try {
        const result = invoke(invocation, values, call.context(invocation));
        const value = result instanceof Promise ? await call.inTime(result) : result;
        await call.end(true);
        call.reportUnobserved();
        return value;
      } catch (error) {
        await call.end(false);
        throw error instanceof Stopped ? error : thrown(error);
      }
    },

    callNow(invocation, immediates) {
      try {
        const result = invoke(invocation, invocation.values.map(copied), immediatesOf(immediates));
        if (!(result instanceof Promise)) return result;
        result.catch(() => {});
        throw new Error(`${invocation.path.join(".")} cannot be async.`);
      } catch (error) {
        throw thrown(error);
      }
    },

    close() {},
  };
}

/** One running hook: its `ctx`, the requests that it has made, and its time. */
class HostCall {
  readonly #services: Services;
  readonly #allowance: Allowance;
  #state: "running" | "returned" | "failed" = "running";
  #requests: Promise<unknown> = Promise.resolve();
  #waiting = false;
  readonly #refused: { promise: Watched<unknown>; error: unknown }[] = [];
  /** Whether a request was turned down because the time was up. */
  #dropped = false;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #stop: ((error: Stopped) => void) | undefined;

  constructor(services: Services, allowance: Allowance) {
    this.#services = services;
    this.#allowance = allowance;
  }

  context({ auth, type, previous, effects }: Invocation): object {
    const alive =
      <Values extends unknown[], Result>(work: (...values: Values) => Result) =>
      (...values: Values): Result => {
        if (this.#state !== "running") throw new Error("This ctx belongs to a hook that has ended.");
        return work(...values);
      };
    const { log, random } = immediatesOf(this.#services);
    let claims: unknown;
    return Object.assign(
      new Context(
        alive(() => (claims ??= copied(auth))),
        effects?.env,
      ),
      {
        type,
        ...(previous !== undefined && { previous: copied(previous) }),
        ...(effects?.job && { job: effects.job }),
        fail,
        log: alive(log),
        random: alive(random),
        execute: alive((operation: unknown, variables: unknown, options: unknown) =>
          this.#ask(["execute", operation, variables, options, "auth" in Object(options)]),
        ),
        verifyPassword: alive((...values) => this.#ask(["verifyPassword", ...values])),
        signToken: alive((...values) => this.#ask(["signToken", ...values])),
        enqueue: alive((...values) => this.#watched(this.#ask(["enqueue", ...values.map(copied)]))),
        readAs: alive((...values) => this.#watched(this.#ask(["readAs", ...values]))),
        mail: alive((...values) => this.#watched(this.#ask(["mail", ...values.map(copied)]))),
        fetch: alive((...values) =>
          this.#watched(this.#ask(["fetch", ...values], (fetched) => responseOf(fetched as Fetched))),
        ),
      },
    );
  }

  inTime(result: Promise<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#stop = reject;
      this.#services.signal?.addEventListener("abort", () => reject(new Stopped("time")));
      this.#watch();
      result.then(resolve, reject);
    });
  }

  /** A request that the hook did not await must still end inside its transaction. */
  async end(returned: boolean): Promise<void> {
    this.#state = returned ? "returned" : "failed";
    clearTimeout(this.#timer);
    await this.#requests;
    if (returned && this.#dropped) throw new Stopped("time");
  }

  /** Throws the failure of a request that the hook never asked about. */
  reportUnobserved(): void {
    const unobserved = this.#refused.find(({ promise }) => !promise.observed);
    if (unobserved) throw unobserved.error;
  }

  #watched(answered: Promise<unknown>): Promise<unknown> {
    const promise = new Watched((resolve, reject) => void answered.then(resolve, reject));
    // A rejection with no handler would end the host program.
    promise.catch(() => {});
    promise.observed = false;
    answered.catch((error: unknown) => this.#refused.push({ promise, error }));
    return promise;
  }

  #ask(request: Request, shape = (value: unknown): unknown => value): Promise<unknown> {
    const answered = this.#requests.then(async () => {
      if (this.#state === "failed" || this.#allowance.left <= 0) {
        this.#dropped = true;
        this.#stop?.(new Stopped("time"));
        this.#state = "failed";
        throw new Error("This ctx belongs to a hook that has ended.");
      }
      this.#waiting = true;
      const { value, refusal, code } = await this.#allowance.waitFor(() => this.#services.answer(request));
      this.#waiting = false;
      this.#watch();
      if (refusal !== undefined) throw Object.assign(new Error(refusal), { code });
      return shape(value);
    });
    this.#requests = answered.catch(() => {});
    return answered;
  }

  #watch(): void {
    clearTimeout(this.#timer);
    if (this.#state !== "running") return;
    const expire = (): void => void (this.#waiting || this.#stop?.(new Stopped("time")));
    this.#timer = setTimeout(expire, Math.min(Math.max(this.#allowance.left, 0), LONGEST_TIMER_MS));
  }
}

/** A getter in an object literal would cost more than all the rest of a call. */
class Context {
  readonly #read: () => unknown;
  readonly #env: object | undefined;

  constructor(read: () => unknown, env: object | undefined) {
    this.#read = read;
    this.#env = env;
  }

  get env(): object {
    if (this.#env) return this.#env;
    throw new Error(`ctx.env ${NO_EFFECTS}`);
  }

  get auth(): unknown {
    return this.#read();
  }
}

function immediatesOf({ log, random }: Immediates) {
  return { log: (...values: unknown[]): void => log(values.map(shown).join(" ")), random };
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === "function";
}

function outlineOf(value: unknown, depth: number): Outline {
  if (typeof value !== "object" || !value || depth === 0) return value === null ? "null" : typeof value;
  return Object.fromEntries(
    Object.entries(value).map(([name, inner]) => [name, outlineOf(inner, depth - 1)]),
  );
}
