import type { Model } from "../../../schema/model.ts";
import type { Claims } from "../../plan/caller.ts";
import { EngineError } from "../../base/engine-error.ts";
import { isObject } from "../../base/is-object.ts";
import type { Limits } from "../../base/limits.ts";
import type { Log } from "../../base/result.ts";
import { functionsUnder, hasFunction, resolverPaths } from "./check-outline.ts";
import { causeOf, errorOf, traceOf } from "./explain-failure.ts";
import {
  TYPE_HOOKS,
  type HookRoute,
  type Hooks,
  type HookScope,
  type JobRun,
  type Schedule,
  type TypeHook,
} from "../../plan/hooks.ts";
import type { EngineOptions } from "../../base/options.ts";
import { Body } from "../outbound/body.ts";
import { environmentOf } from "./effects.ts";
import { bySpecificity, routePattern } from "./route-pattern.ts";
import { Stopped, Thrown, type Effects, type Invocation, type Runner } from "./runner.ts";
import { immediatesFor, servicesFor } from "./services.ts";

const RETURNS: Record<TypeHook, Invocation["returns"]> = {
  beforeCreate: "argument",
  beforeUpdate: "argument",
  beforeDelete: "nothing",
  afterCreate: "nothing",
  afterUpdate: "nothing",
  afterDelete: "nothing",
  beforeCommit: "nothing",
  beforeRead: "filter",
  afterRead: "argument",
  beforeEvent: "value",
};

interface Extras {
  readonly options?: EngineOptions;
  readonly schedules?: readonly Schedule[];
}

/** What each hook means, whichever runner calls the user's functions. */
export function userHooks(
  runner: Runner,
  model: Model,
  limits: Limits,
  log: Log,
  { options = {}, schedules = [] }: Extras = {},
): Hooks {
  const exists = (path: readonly string[]): boolean => hasFunction(runner.outline, path);
  const pathsByType = new Map(
    [...model.types.values()]
      .filter(({ historyOf }) => !historyOf)
      .map(({ name }) => [
        name,
        new Map(
          TYPE_HOOKS.map((hook) => [
            hook,
            [
              ["*", hook],
              [name, hook],
            ].filter(exists),
          ]),
        ),
      ]),
  );

  const actions = new Set([
    ...model.queries.flatMap(({ name, action }) => (action ? `Query.${name}` : [])),
    ...model.mutations.flatMap(({ name, action }) => (action ? `Mutation.${name}` : [])),
  ]);

  function failed({ path }: Invocation, error: unknown, overtime = false): unknown {
    if (!(error instanceof Thrown || error instanceof Stopped)) return error;
    if (error instanceof Thrown && error.failure.intended) return errorOf(error.failure);
    const source = path.join(".");
    const cause = (stop: Stopped): string =>
      overtime ? `ran for longer than ${limits.effectTimeout} ms (--effect-timeout).` : causeOf(stop, limits);
    const message = error instanceof Thrown ? error.message : `The hook ${source} ${cause(error)}`;
    log(`hook ${source} failed: ${message}${traceOf(error)}`);
    const failure = error instanceof Thrown ? error.failure : { stack: "" };
    return errorOf({ ...failure, message: message || `The hook ${source} failed.` });
  }

  async function call(invocation: Invocation, scope: HookScope, signal?: AbortSignal): Promise<unknown> {
    const { path, effects } = invocation;
    const end = effects ? performance.now() + effects.timeout : Infinity;
    try {
      const services = servicesFor(path.join("."), log, scope, effects !== undefined, signal);
      return await runner.call({ ...invocation, auth: scope.auth }, services);
    } catch (error) {
      if (signal?.aborted) throw error;
      // A timer may fire a millisecond early.
      throw failed(invocation, error, performance.now() + 2 >= end);
    }
  }

  function effects(job?: Effects["job"]): Effects {
    return { env: environmentOf(options), timeout: limits.effectTimeout, job };
  }

  function job(path: readonly string[], returns: Invocation["returns"] = "nothing") {
    return (args: unknown, { id, attempt, signal }: JobRun, scope: HookScope): Promise<unknown> =>
      call({ path, values: [args], returns, effects: effects({ id, attempt }) }, scope, signal);
  }

  function route(name: string): HookRoute {
    const run: HookRoute["run"] = (request, scope) => {
      const values = [{ ...request, body: new Body(request.body) }];
      return call({ path: ["routes", name], values, returns: "value", effects: effects() }, scope);
    };
    return { name, ...routePattern(name), run };
  }

  async function changed(invocation: Invocation, scope: HookScope): Promise<Claims> {
    const value = await call(invocation, scope);
    if (isObject(value)) return value;
    throw new EngineError(
      "HOOK_FAILED",
      `The hook ${invocation.path.join(".")} must return an object, or nothing.`,
    );
  }

  async function authenticate(claims: Claims, scope: HookScope): Promise<Claims> {
    const added = await changed({ path: ["authenticate"], values: [claims], returns: "argument" }, scope);
    return { ...claims, ...added, ...(claims.exp !== undefined && { exp: claims.exp }) };
  }

  return {
    has: (type, hook) => Boolean(pathsByType.get(type)?.get(hook)!.length),

    async run(type, hook, argument, scope, previous) {
      const returns = RETURNS[hook];
      const results: unknown[] = [];
      for (const path of pathsByType.get(type)?.get(hook) ?? []) {
        const invocation = { path, values: returns === "filter" ? [] : [argument], returns, type, previous };
        if (returns === "argument") argument = await changed(invocation, scope);
        else results.push(await call(invocation, scope));
      }
      return returns === "argument" ? [argument] : results;
    },

    async resolve(owner, field, values, scope) {
      const paths = resolverPaths(owner, field);
      const path = paths.find(exists);
      const given = actions.size > 0 && actions.has(`${owner}.${field}`) ? effects() : undefined;
      if (path) return call({ path, values, returns: "value", type: owner, effects: given }, scope);
      throw new EngineError(
        "HOOK_FAILED",
        `No hook answers ${owner}.${field}. Add ${paths[0]!.join(".")} to the hooks.`,
      );
    },

    scalar(name) {
      const path = ["scalars", name];
      if (!exists(path)) return undefined;
      return (value) => {
        const invocation = { path, values: [value], returns: "argument" } as const;
        try {
          return runner.callNow(invocation, immediatesFor(path.join("."), log));
        } catch (error) {
          // A throw is how a scalar refuses a value, which is the caller's fault and not the hook's.
          throw error instanceof Thrown ? new TypeError(error.message) : failed(invocation, error);
        }
      };
    },

    mock(name) {
      const invocation = { path: ["mocks", name], values: [], returns: "value" } as const;
      if (!exists(invocation.path)) return undefined;
      return (random) => {
        try {
          return runner.callNow(invocation, immediatesFor(invocation.path.join("."), log, random));
        } catch (error) {
          throw failed(invocation, error);
        }
      };
    },

    authenticate: exists(["authenticate"]) ? authenticate : undefined,
    accountMail: exists(["accountMail"]) ? job(["accountMail"], "value") : undefined,
    jobs: new Map(functionsUnder(runner.outline, "jobs", model).map((name) => [name, job(["jobs", name])])),
    schedules,
    routes: functionsUnder(runner.outline, "routes", model).sort(bySpecificity).map(route),
    close: () => runner.close(),
  };
}
