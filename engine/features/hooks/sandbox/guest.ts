import type { Failure, Request } from "../runner.ts";

/** What the guest has to say when it can go no further by itself. */
export type Report =
  | { readonly request: Request }
  | { readonly value?: unknown; readonly returned: true }
  | { readonly failure: Failure }
  /** It waits for a promise that nothing is left to settle. */
  | { readonly stuck: true };

/**
 * The code that runs inside QuickJS beside the hooks. Only JSON text crosses, in both directions. A hook's requests
 * wait in the guest's own memory and are handed out one by one, so they too count against its limit.
 */
export const GUEST = `(log, random) => {
  "use strict";
  const { parse, stringify } = JSON;
  let hooks, call;

  function plain(key, value) {
    if (typeof value === "bigint") return String(value);
    if (typeof value === "number" && !isFinite(value)) throw new RangeError(value + " is not a value that GraphQL has.");
    return value;
  }
  const withNulls = (key, value) => plain(key, value ?? null);

  function shown(value) {
    if (typeof value !== "object" || value instanceof Error) return String(value);
    try { return stringify(value, plain) } catch { return String(value) }
  }
  const print = (...values) => log(values.map(shown).join(" "));
  globalThis.console = { log: print, info: print, warn: print, error: print, debug: print };

  const failureOf = (error) => ({
    message: typeof error?.message === "string" ? error.message : shown(error),
    stack: typeof error?.stack === "string" ? error.stack : "",
  });

  function outline(value, depth) {
    if (typeof value !== "object" || !value || depth === 0) return value === null ? "null" : typeof value;
    return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, outline(inner, depth - 1)]));
  }

  function contextOf(own, { auth, type, now }) {
    const alive = (work) => (...values) => {
      if (own.report) throw new Error("This ctx belongs to a hook that has ended.");
      return work(...values);
    };
    const ask = (...request) => {
      const entry = { text: stringify({ request }, plain), error: new Error() };
      own.requests.push(entry);
      return new Promise((resolve, reject) => Object.assign(entry, { resolve, reject }));
    };
    const ctx = { log: alive(print), random: alive(random) };
    if (now) return ctx;
    ctx.type = type;
    ctx.execute = alive((operation, variables, options) =>
      ask("execute", operation, variables, options, "auth" in Object(options)));
    ctx.verifyPassword = alive((...values) => ask("verifyPassword", ...values));
    ctx.signToken = alive((...values) => ask("signToken", ...values));
    return Object.defineProperty(ctx, "auth", { enumerable: true, get: alive(() => auth) });
  }

  return {
    adopt(module) {
      hooks = module.default;
      return stringify(outline(hooks, 3));
    },

    start(text) {
      const invocation = parse(text);
      const { path, values, returns, now } = invocation;
      const own = (call = { requests: [], report: undefined });
      const fail = (error) => {
        own.requests.length = 0;
        own.report = stringify({ failure: failureOf(error) });
      };
      const succeed = (value) => {
        try {
          if (value === undefined && returns === "argument") value = values[0];
          if (returns === "nothing") value = undefined;
          own.report = stringify({ returned: true, value }, returns === "filter" ? withNulls : plain);
        } catch (error) {
          fail(error);
        }
      };
      try {
        const holder = path.slice(0, -1).reduce((outer, name) => outer[name], hooks);
        const result = holder[path.at(-1)](...values, contextOf(own, invocation));
        if (typeof result?.then !== "function") succeed(result);
        else if (now) throw new Error(path.join(".") + " cannot be async.");
        else result.then(succeed, fail);
      } catch (error) {
        fail(error);
      }
    },

    answer(text) {
      const { value, refusal } = parse(text);
      const { resolve, reject, error } = call.requests.shift();
      if (refusal === undefined) resolve(value);
      else reject(Object.assign(error, { message: refusal }));
    },

    report: () => call.requests[0]?.text ?? call.report ?? '{"stuck":true}',
  };
}`;

export const GUEST_FILE = "<sandbox>";
