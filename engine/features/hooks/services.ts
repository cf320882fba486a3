import { findByPassword } from "../auth/find-by-password.ts";
import { verifyPassword } from "../../base/password.ts";
import { signToken } from "../auth/sign-token.ts";
import { badInput } from "../../base/engine-error.ts";
import { isObject, type Entries } from "../../base/is-object.ts";
import type { Execution } from "../../execute/context/execution.ts";
import { secureRandom } from "../../base/random.ts";
import { formatError, type Log } from "../../base/result.ts";
import { takeTurns } from "../../execute/read/take-turns.ts";
import type { HookScope, InnerOptions } from "../../plan/hooks.ts";
import { enqueueFor, fetchFor, mailFor } from "./effects.ts";
import { NO_EFFECTS, type Immediates, type Service, type Services } from "./runner.ts";
import { subtle } from "./subtle.ts";

const MAX_LINES = 200;
const MAX_LINE_LENGTH = 4000;

/** `log` and `random` for one call of a hook. A hook that logs without end does not fill the disk. */
export function immediatesFor(source: string, log: Log, random = secureRandom): Immediates {
  let lines = 0;
  return {
    random,
    log(line) {
      if (++lines > MAX_LINES + 1) return;
      if (lines > MAX_LINES) return log(`${source}: (more than ${MAX_LINES} lines; the rest is left out)`);
      log(`${source}: ${line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)}…` : line}`);
    },
  };
}

/** All that stands behind the `ctx` of one call of a hook. `signal` ends a job that the engine no longer waits for. */
export function servicesFor(
  source: string,
  log: Log,
  scope: HookScope,
  effects: boolean,
  signal?: AbortSignal,
): Services {
  // Every scope is an execution. The planner, which asks for hooks too, knows only the narrower type.
  const execution = scope as HookScope & Execution;
  // On SQLite a long job might never have to wait, and would then hold up every request.
  const turn = effects ? takeTurns({ callerId: source }) : undefined;
  return {
    ...immediatesFor(source, log, execution.runtime.clock.random),
    signal,
    async answer([name, ...values]) {
      if (turn) await turn();
      signal?.throwIfAborted();
      try {
        if (!effects && (name === "fetch" || name === "mail")) throw badInput(`It ${NO_EFFECTS}`);
        return { value: await SERVICES[name](execution, values, signal) };
      } catch (error) {
        const { message, extensions } = formatError(error, log);
        return {
          refusal: `${name === "subtle" ? "crypto" : "ctx"}.${name}: ${message}`,
          code: extensions.code,
        };
      }
    },
  };
}

type Answerer = (execution: HookScope & Execution, values: unknown[], signal?: AbortSignal) => unknown;

const SERVICES: Record<Service, Answerer> = {
  enqueue: enqueueFor,
  fetch: fetchFor,
  mail: mailFor,
  subtle: (_, values) => subtle(values),

  readAs({ customRoot }, [claims]) {
    if (!customRoot) throw badInput("It is only for the hook of a field of Mutation.");
    if (!isObject(claims)) throw badInput("It takes a caller's claims, as in ({ sub: user.id }).");
    customRoot.readAs(claims);
  },

  execute(execution, [operation, variables, options, changesCaller]) {
    const { auth, operationName, system } = (options ?? {}) as InnerOptions;
    const readable = typeof operation === "string" || (isObject(operation) && operation.kind === "Document");
    if (!readable || !isObject(variables ?? {}) || !isObject(options ?? {}) || !isObject(auth ?? {}))
      throw badInput("It takes an operation's text, an object of variables, and { auth: claims }.");
    for (const name of isObject(variables) && !options ? ["auth", "system"] : [])
      if (name in (variables as Entries) && !new RegExp(`\\$${name}\\b`).test(JSON.stringify(operation)))
        throw badInput(`{ ${name} } comes third, after the variables: execute(operation, {}, { ${name} }).`);
    return execution.execute(operation as string, (variables ?? undefined) as Entries | undefined, {
      operationName,
      system: system === true,
      ...(changesCaller === true && { auth }),
    });
  },

  async verifyPassword(execution, [first, second, password]) {
    if (typeof first === "string" && isObject(second) && typeof password === "string")
      return findByPassword(execution, first, second, password);
    if (typeof first === "string" && !isObject(second) && password === undefined)
      return typeof second === "string" && verifyPassword(first, second);
    throw badInput('It takes a type, a unique field and a password, as in ("User", { email }, password).');
  },

  signToken({ runtime }, [claims, options]) {
    if (!isObject(claims) || !isObject(options ?? {}))
      throw badInput('It takes claims and options, as in ({ sub: user.id }, { expiresIn: "7d" }).');
    return signToken(runtime.options, claims, (options as { expiresIn?: string } | undefined)?.expiresIn);
  },
};
