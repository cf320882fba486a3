import type { Auth } from "../../plan/caller.ts";
import { findByPassword } from "../auth/find-by-password.ts";
import { verifyPassword } from "../../base/password.ts";
import { signToken } from "../auth/sign-token.ts";
import { badInput } from "../../base/engine-error.ts";
import { isObject, type Entries } from "../../base/is-object.ts";
import type { Execution } from "../../execute/context/execution.ts";
import { secureRandom } from "../../base/random.ts";
import { formatError, type Log } from "../../base/result.ts";
import type { HookScope } from "../../plan/hooks.ts";
import type { Immediates, Request, Services } from "./runner.ts";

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

/** All that stands behind the `ctx` of one call of a hook. */
export function servicesFor(source: string, log: Log, scope: HookScope): Services {
  // Every scope is an execution. The planner, which asks for hooks too, knows only the narrower type.
  const execution = scope as HookScope & Execution;
  return {
    ...immediatesFor(source, log, execution.runtime.clock.random),
    async answer([name, ...values]) {
      try {
        return { value: await SERVICES[name](execution, values) };
      } catch (error) {
        return { refusal: `ctx.${name}: ${formatError(error, log).message}` };
      }
    },
  };
}

type Service = (execution: HookScope & Execution, values: unknown[]) => Promise<unknown>;

const SERVICES: Record<Request[0], Service> = {
  execute(execution, [operation, variables, options, changesCaller]) {
    const { auth, operationName } = (options ?? {}) as { auth?: Auth; operationName?: string };
    const readable = typeof operation === "string" || (isObject(operation) && operation.kind === "Document");
    if (!readable || !isObject(variables ?? {}) || !isObject(options ?? {}) || !isObject(auth ?? {}))
      throw badInput("It takes an operation's text, an object of variables, and { auth: claims }.");
    if (isObject(variables) && !options && "auth" in variables && !/\$auth\b/.test(JSON.stringify(operation)))
      throw badInput("{ auth } comes third, after the variables: execute(operation, {}, { auth }).");
    return execution.execute(operation as string, (variables ?? undefined) as Entries | undefined, {
      operationName,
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
