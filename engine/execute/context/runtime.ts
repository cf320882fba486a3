import type { Model } from "../../../schema/model.ts";
import { callersOf, systemCaller, type Auth, type Caller } from "../../plan/caller.ts";
import { buildApi, type Api } from "../../api/api.ts";
import { BoundedCache } from "../../base/bounded-cache.ts";
import { lazily } from "../../base/memoize.ts";
import { Clock } from "../../base/clock.ts";
import type { Hooks } from "../../plan/hooks.ts";
import { limitsOf, type Limits } from "../../base/limits.ts";
import { Documents } from "../document/documents.ts";
import type { EngineOptions } from "../../base/options.ts";
import { PlanCache } from "../../plan/plan-cache.ts";
import { checkRules } from "../../plan/check-rules.ts";
import type { Log } from "../../base/result.ts";
import type { Store } from "../../store/store.ts";
import type { Interceptor } from "./interceptor.ts";
import type { WriteObserver } from "./observer.ts";
import { withApiTypes } from "../document/borrowed-variables.ts";
import type { QueryCache } from "./query-cache.ts";
import type { AccountService } from "./account-service.ts";
import type { Resolver } from "./resolver.ts";

const CACHED_ROLE_APIS = 16;

/** Everything that comes from a schema and its options. Engines on stores of one dialect can share it. */
export interface Compiled {
  readonly model: Model;
  readonly options: EngineOptions;
  readonly limits: Limits;
  readonly api: Api;
  readonly hooks: Hooks | undefined;
  readonly documents: Documents;
  /** Those that hooks run with `system: true`, against an API that leaves no field out. */
  systemDocuments(): Documents;
  readonly plans: PlanCache;
  readonly log: Log;
  callerOf(auth: Auth): Caller;
  /** The API with only what a caller could use, for introspection. */
  apiFor(caller: Caller): Api;
}

/** A schema on a store: what operations run against. */
export interface Runtime extends Compiled {
  readonly store: Store;
  readonly observers: Set<WriteObserver>;
  readonly clock: Clock;
  readonly resolver?: Resolver | undefined;
  interceptor?: Interceptor | undefined;
  cache?: QueryCache | undefined;
  accounts?: AccountService | undefined;
}

/** Throws a `SchemaError` if a filter in the schema is not valid. */
export function compile(
  model: Model,
  options: EngineOptions,
  hooks?: Hooks,
  log: Log = console.error,
): Compiled {
  const limits = limitsOf(options);
  const apiOptions = {
    prefix: options.prefix,
    readOnly: options.readOnly,
    federation: options.federation,
    scalarHook: hooks?.scalar.bind(hooks),
  };
  const api = buildApi(model, apiOptions);
  const callerOf = callersOf(model, options);
  checkRules({ api, limits, hooks: undefined }, callerOf(undefined));

  const systemApi = lazily(() => buildApi(model, { ...apiOptions, audience: systemCaller(undefined) }));
  const documentsFor = (each: Api): Documents =>
    new Documents(each.lazySchema, limits, (document) => withApiTypes(document, each));
  const roleApis = new BoundedCache<Api>(CACHED_ROLE_APIS);
  return {
    model,
    options,
    limits,
    api,
    hooks,
    log,
    callerOf,
    documents: documentsFor(api),
    systemDocuments: lazily(() => documentsFor(systemApi())),
    plans: new PlanCache({ api, limits, hooks, systemApi }),
    apiFor: (caller) =>
      caller.unrestricted
        ? api
        : (roleApis.get(caller.planKey) ??
          roleApis.set(caller.planKey, buildApi(model, { ...apiOptions, audience: caller }))),
  };
}

export function runtimeOf(compiled: Compiled, store: Store, clock = new Clock(compiled.options)): Runtime {
  return { ...compiled, store, observers: new Set(), clock, interceptor: undefined, cache: undefined };
}
