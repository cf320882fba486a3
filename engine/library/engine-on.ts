import type { GraphQLSchema } from "graphql";
import { authenticate } from "../features/auth/authenticate.ts";
import { addCache } from "../features/cache/result-cache.ts";
import { loadData } from "../features/data/load.ts";
import { executableSchema } from "./graphql-schema/executable-schema.ts";
import { badInput } from "../base/engine-error.ts";
import { endSubscriptions } from "../features/live/hub.ts";
import { jobRunnerOf, runDueJobs, startJobs, stopJobs } from "../features/jobs/jobs.ts";
import { subscribe } from "../features/live/subscribe.ts";
import { closeRuntime } from "../open-runtime.ts";
import { executeLogged } from "../execute/operation-log.ts";
import { requestFailed } from "../execute/execute.ts";
import { resultOf, type Result } from "../base/result.ts";
import { runtimeOf, type Runtime } from "../execute/context/runtime.ts";
import { fetchHandler } from "../server/fetch.ts";
import { checkListenOptions, checkSeedOptions } from "./check-options.ts";
import { TestInterceptor } from "./controls/test-interceptor.ts";
import type { Engine, Server } from "./engine.ts";
import { engineAs } from "./engine-as.ts";
import { Lifetime } from "./lifetime.ts";
import type { Execute, Subscribe, Subscription } from "./operations.ts";
import { requestOf, type Call } from "./request-of.ts";
import { subscriptionOn } from "./subscription-on.ts";
import { runTransaction } from "./transaction.ts";

/** The library's face on a runtime. A fork borrows its parent's hooks, so it closes only its store. */
export function engineOn(runtime: Runtime, warnings: readonly string[] = [], isFork = false): Engine {
  const lifetime = new Lifetime();
  const interceptor = new TestInterceptor(runtime);
  const servers = new Set<Server>();
  let schema: GraphQLSchema | undefined;

  async function run(...call: Call): Promise<Result> {
    try {
      lifetime.assertOpen();
      const outcome = executeLogged(runtime, requestOf(runtime, ...call));
      return resultOf(outcome instanceof Promise ? await lifetime.until(outcome) : outcome);
    } catch (error) {
      return resultOf(requestFailed(runtime, error));
    }
  }

  function follow(...call: Call): Subscription {
    try {
      lifetime.assertOpen();
      return subscriptionOn(subscribe(runtime, requestOf(runtime, ...call)));
    } catch (error) {
      return subscriptionOn([requestFailed(runtime, error)].values());
    }
  }

  const respond = fetchHandler(runtime);

  const writing = (work: () => Promise<unknown>): Promise<void> =>
    lifetime.during(async () => {
      if (runtime.options.readOnly) throw badInput("The engine is read-only. Open it without readOnly.");
      await work();
    });

  function close(): Promise<void> {
    interceptor.releaseAll();
    return lifetime.close(async () => {
      await Promise.all([...servers].map((server) => server.close()));
      if (!isFork) return closeRuntime(runtime);
      await stopJobs(runtime);
      endSubscriptions(runtime);
      return runtime.store.close();
    });
  }

  // A fork has copies of its parent's jobs, so it runs them only when asked. Its schedules count from now.
  if (isFork) jobRunnerOf(runtime);
  else startJobs(runtime);

  const engine: Engine = {
    as: (claims) => engineAs(engine, claims),
    authenticate: (authorization) =>
      lifetime.during(async () => authenticate(runtime, authorization ?? undefined)),
    execute: run as Execute,
    subscribe: follow as Subscribe,
    warnings,
    get schema() {
      return (schema ??= executableSchema(runtime));
    },
    fetch: (input, init) => lifetime.during(() => respond(input, init)),
    listen: (options = {}) =>
      lifetime.during(async () => {
        checkListenOptions(options);
        const server = await (await import("./listen-on.ts")).listenOn(runtime, options);
        servers.add(server);
        return server;
      }),
    transaction: (work) => lifetime.during(() => runTransaction(runtime, work)),
    load: (data) => writing(() => loadData(runtime, data)),
    seed: (options = {}) =>
      writing(async () => {
        checkSeedOptions(options);
        await (await import("../features/seed/seed.ts")).seedRows(runtime, options);
      }),
    runJobs: () => lifetime.during(async () => runDueJobs(runtime)),
    fork: () =>
      lifetime.during(async () =>
        engineOn(
          addCache(runtimeOf(runtime, await runtime.store.fork(), runtime.clock.fork())),
          warnings,
          true,
        ),
      ),
    snapshot: () => lifetime.during(() => runtime.store.snapshot()),
    ...interceptor.controls,
    close,
    [Symbol.asyncDispose]: close,
  };
  return engine;
}
