import { FAIL_USAGE, NO_EFFECTS, WATCHED_SERVICES, type Failure, type Request } from "../runner.ts";
import { GLOBAL_NAMES } from "./globals.ts";
import { BYTES } from "./uploads.ts";

const SERVICES = ["verifyPassword", "signToken", ...WATCHED_SERVICES];

/** What the guest has to say when it can go no further by itself. */
export type Report =
  | { readonly request: Request }
  | { readonly value?: unknown; readonly returned: true }
  | { readonly failure: Failure }
  /** It waits for a promise that nothing is left to settle. */
  | { readonly stuck: true };

/**
 * The code that runs inside QuickJS beside the hooks. Only JSON text and bytes cross, in both directions. A hook's requests
 * wait in the guest's own memory and are handed out one by one, so they too count against its limit.
 */
export const GUEST = `(log, random, callNative) => {
  "use strict";
  const { parse, stringify } = JSON;
  let hooks, call, responseOf;

  function native(values, bytes) {
    const buffer = bytes?.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.length);
    const answer = buffer?.byteLength ? callNative(stringify(values), buffer) : callNative(stringify(values));
    if (typeof answer !== "string") return new Uint8Array(answer);
    const { value, error } = parse(answer);
    if (error === undefined) return value;
    throw new TypeError(error);
  }
  function bytesOf(data) {
    if (data instanceof ArrayBuffer) return new Uint8Array(data);
    if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    throw new TypeError("Bytes are expected, such as those of new TextEncoder().encode(text).");
  }

  const compiled = (name) =>
    Function("native", "ask", "bytesOf", native(["source", name]))(native, ask, bytesOf);
  for (const name of ${JSON.stringify(GLOBAL_NAMES)}) {
    const set = (value) => Object.defineProperty(globalThis, name, { value, writable: true })[name];
    Object.defineProperty(globalThis, name, { configurable: true, get: () => set(compiled(name)), set });
  }

  function plain(key, value) {
    if (typeof value === "bigint") return String(value);
    if (typeof value === "number" && !isFinite(value)) throw new RangeError(value + " is not a value that GraphQL has.");
    if (typeof value !== "object" || !(value instanceof Uint8Array || value instanceof ArrayBuffer)) return value;
    return { ${BYTES}: native(["toBase64"], bytesOf(value)) };
  }
  const withNulls = (key, value) => plain(key, value ?? null);

  function shown(value) {
    if (typeof value !== "object" || value instanceof Error) return String(value);
    try { return stringify(value, plain) } catch { return String(value) }
  }
  const print = (...values) => log(values.map(shown).join(" "));
  globalThis.console = { log: print, info: print, warn: print, error: print, debug: print };

  const intended = new WeakSet();
  function fail(code, message = code, extensions = {}) {
    if (typeof code !== "string" || !code || typeof message !== "string" || typeof extensions !== "object")
      throw new TypeError(${JSON.stringify(FAIL_USAGE)});
    const error = Object.assign(new Error(message), { code, extensions });
    intended.add(error);
    throw error;
  }
  function detailsOf(error) {
    try { return parse(stringify({ code: error.code, extensions: error.extensions }, plain)) } catch { return {} }
  }
  const failureOf = (error) => ({
    ...detailsOf(error),
    intended: intended.has(error),
    message: typeof error?.message === "string" ? error.message : shown(error),
    stack: typeof error?.stack === "string" ? error.stack : "",
  });

  function outline(value, depth) {
    if (typeof value !== "object" || !value || depth === 0) return value === null ? "null" : typeof value;
    return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, outline(inner, depth - 1)]));
  }

  // await calls the then of a subclass, which so knows whether anyone has asked how it ends.
  class Watched extends Promise {
    then(fulfilled, rejected) {
      this.observed = true;
      return super.then(fulfilled, rejected);
    }
  }
  const watchedServices = ${JSON.stringify(WATCHED_SERVICES)};

  function ask(...request) {
    if (!call || call.now) throw new Error("crypto.subtle works only within a hook that may be async.");
    const entry = { name: request[0], text: stringify({ request }, plain), error: new Error() };
    const Kind = watchedServices.includes(entry.name) ? Watched : Promise;
    call.requests.push(entry);
    return (entry.promise = new Kind((resolve, reject) => Object.assign(entry, { resolve, reject })));
  }

  // The body stays outside until it is read, so a route can turn down a large one at no cost.
  function requestOf(own, request) {
    for (const [name, source, enumerable] of [["body", "requestText", true], ["bytes", "requestBytes", false]]) {
      const set = (value) => Object.defineProperty(request, name, { value, writable: true })[name];
      const get = () => (mustRun(own), set(native([source])));
      Object.defineProperty(request, name, { configurable: true, enumerable, get, set });
    }
    return request;
  }

  function answerTo(name, value) {
    if (name === "fetch") return (responseOf ??= compiled("response"))(value, native(["answerBytes"]));
    return name === "subtle" && typeof value === "object" ? native(["answerBytes"]).buffer : value;
  }

  function mustRun(own) {
    if (own.report || own !== call) throw new Error("This ctx belongs to a hook that has ended.");
  }
  // A field's hook gets a ctx for each row, and binding these to its call costs far less than making closures.
  const members = {
    log(...values) { mustRun(this); print(...values) },
    random() { mustRun(this); return random() },
    service(...request) { mustRun(this); return ask(...request) },
    execute(operation, variables, options) {
      mustRun(this);
      return ask("execute", operation, variables, options, "auth" in Object(options));
    },
  };
  const withoutEffects = { get env() { throw new Error(${JSON.stringify(`ctx.env ${NO_EFFECTS}`)}) } };

  function contextOf(own, { auth, type, now, previous, effects }) {
    const { log, random, service, execute } = members;
    if (now) return { log: log.bind(own), random: random.bind(own) };
    const ctx = {
      __proto__: withoutEffects,
      log: log.bind(own),
      random: random.bind(own),
      type,
      execute: execute.bind(own),
      ${SERVICES.map((name) => `${name}: service.bind(own, "${name}")`).join(", ")},
      fail,
      get auth() { mustRun(own); return auth },
    };
    if (previous !== undefined) ctx.previous = previous;
    if (effects?.job) ctx.job = effects.job;
    return effects ? Object.defineProperty(ctx, "env", { value: effects.env, enumerable: true }) : ctx;
  }

  return {
    adopt(module) {
      hooks = module.default;
      return stringify({ outline: outline(hooks, 3), schedules: hooks?.schedules });
    },

    // Gives the report at once if the hook has ended, which saves a second call.
    start(text) {
      const invocation = parse(text);
      const { path, values, returns, now } = invocation;
      const own = (call = { requests: [], refused: [], report: undefined, now });
      if (path[0] === "routes") values[0] = requestOf(own, values[0]);
      const failed = (error) => {
        own.requests.length = own.refused.length = 0;
        own.report = stringify({ failure: failureOf(error) });
      };
      const succeed = (value) => {
        try {
          if (value === undefined && returns === "argument") value = values[0];
          if (returns === "nothing") value = undefined;
          own.report = stringify({ returned: true, value }, returns === "filter" ? withNulls : plain);
        } catch (error) {
          failed(error);
        }
      };
      try {
        const name = path.pop();
        let holder = hooks;
        for (let at = 0; at < path.length; at++) holder = holder[path[at]];
        const result = holder[name](...values, contextOf(own, invocation));
        if (typeof result?.then !== "function") succeed(result);
        else if (now) throw new Error([...path, name].join(".") + " cannot be async.");
        else result.then(succeed, failed);
      } catch (error) {
        failed(error);
      }
      return (own.requests.length === 0 && own.report) || "";
    },

    answer(text) {
      const { value, refusal, code } = parse(text);
      const { name, resolve, reject, error, promise } = call.requests.shift();
      if (refusal === undefined) return resolve(answerTo(name, value));
      reject(Object.assign(error, { message: refusal, code }));
      if (promise instanceof Watched) call.refused.push({ promise, error });
    },

    report() {
      if (call.requests.length > 0) return call.requests[0].text;
      const unobserved = call.refused.find(({ promise }) => !promise.observed);
      return unobserved ? stringify({ failure: failureOf(unobserved.error) }) : (call.report ?? '{"stuck":true}');
    },
  };
}`;

export const GUEST_FILE = "<sandbox>";
