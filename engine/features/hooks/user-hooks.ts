import type { Model } from "../../../schema/model.ts";
import type { Claims } from "../../plan/caller.ts";
import { EngineError } from "../../base/engine-error.ts";
import { isObject } from "../../base/is-object.ts";
import type { Limits } from "../../base/limits.ts";
import type { Log } from "../../base/result.ts";
import { hasFunction, resolverPaths } from "./check-outline.ts";
import { causeOf, traceOf } from "./explain-failure.ts";
import { TYPE_HOOKS, type Hooks, type HookScope, type TypeHook } from "../../plan/hooks.ts";
import { Stopped, Thrown, type Invocation, type Runner } from "./runner.ts";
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

/** What each hook means, whichever runner calls the user's functions. */
export function userHooks(runner: Runner, model: Model, limits: Limits, log: Log): Hooks {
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

  function failed({ path }: Invocation, error: unknown): unknown {
    if (!(error instanceof Thrown || error instanceof Stopped)) return error;
    const source = path.join(".");
    const message = error instanceof Thrown ? error.message : `The hook ${source} ${causeOf(error, limits)}`;
    log(`hook ${source} failed: ${message}${traceOf(error)}`);
    return new EngineError("HOOK_FAILED", message || `The hook ${source} failed.`);
  }

  async function call(invocation: Invocation, scope: HookScope): Promise<unknown> {
    try {
      return await runner.call(
        { ...invocation, auth: scope.auth },
        servicesFor(invocation.path.join("."), log, scope),
      );
    } catch (error) {
      throw failed(invocation, error);
    }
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

    async run(type, hook, argument, scope) {
      const returns = RETURNS[hook];
      const results: unknown[] = [];
      for (const path of pathsByType.get(type)?.get(hook) ?? []) {
        const invocation = { path, values: returns === "filter" ? [] : [argument], returns, type };
        if (returns === "argument") argument = await changed(invocation, scope);
        else results.push(await call(invocation, scope));
      }
      return returns === "argument" ? [argument] : results;
    },

    async resolve(owner, field, values, scope) {
      const paths = resolverPaths(owner, field);
      const path = paths.find(exists);
      if (path) return call({ path, values, returns: "value", type: owner }, scope);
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
    jobs: new Map(),
    schedules: [],
    close: () => runner.close(),
  };
}
