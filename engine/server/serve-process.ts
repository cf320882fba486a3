import type { Fault } from "../../schema/fault.ts";
import { authenticate } from "../features/auth/authenticate.ts";
import { startJobs } from "../features/jobs/jobs.ts";
import { closeRuntime } from "../open-runtime.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import type { Address } from "./address.ts";
import type { HttpRequest } from "./exchange.ts";
import { Listener } from "./listen.ts";
import { Metrics, type Samples } from "./metrics.ts";
import type { Service } from "./service.ts";
import type { Site, Studio } from "./site.ts";

export interface ProcessSetup {
  readonly address: Address;
  readonly studio: Studio | undefined;
  readonly faults: readonly Fault[];
  /** Opens the runtime that is to take the place of this one. */
  reopen(previous: Runtime): Promise<Runtime>;
  /** The samples of every worker, where this process is one of several. */
  readonly allSamples?: () => Promise<Samples[]>;
}

export interface ProcessService extends Service {
  samples(): Samples;
}

/** Serves a runtime from this process. The service closes it, also where it cannot listen. */
export async function serveProcess(runtime: Runtime, setup: ProcessSetup): Promise<ProcessService> {
  let { faults } = setup;
  const metrics = new Metrics();

  function samples(): Samples {
    const { user, system } = process.cpuUsage();
    return {
      ...metrics.samples(site.runtime),
      process_resident_memory_bytes: process.memoryUsage.rss(),
      process_cpu_seconds_total: (user + system) / 1e6,
    };
  }

  async function studio(request: HttpRequest) {
    return setup.studio?.(request, {
      runtime: site.runtime,
      faults: () => faults,
      auth: () => authenticate(site.runtime, request.header("authorization")),
    });
  }

  const site: Site = {
    runtime,
    metrics,
    samples: setup.allSamples ?? (async () => [samples()]),
    studio,
  };
  const listener = new Listener(site);
  const url = await listener.listen(setup.address).catch(async (error: unknown) => {
    await closeRuntime(runtime);
    throw error;
  });
  startJobs(runtime);

  return {
    url,
    samples,
    pause: () => listener.pause(),
    async reload() {
      const previous = site.runtime;
      site.runtime = await setup.reopen(previous);
      await listener.hangUp();
      await closeRuntime(previous);
      startJobs(site.runtime);
    },
    resume(latest) {
      faults = latest;
      listener.resume();
    },
    async close() {
      await listener.close();
      await closeRuntime(site.runtime);
    },
  };
}
