import type { Fault } from "../../schema/fault.ts";
import { allowActing } from "../features/auth/acting.ts";
import { authenticate } from "../features/auth/authenticate.ts";
import { startJobs } from "../features/jobs/jobs.ts";
import { closeRuntime } from "../open-runtime.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import { isLoopback } from "./address.ts";
import type { Backups } from "./backups.ts";
import { Listener } from "./listen.ts";
import { Metrics, type Samples } from "./metrics.ts";
import { OperationHistory, type HistoryList, type PastOperation } from "./operation-history.ts";
import type { Listening } from "./read-listen-options.ts";
import type { Service } from "./service.ts";
import type { Site, Studio } from "./site.ts";
import { authorizationOf } from "./login-cookie.ts";

export interface ProcessSetup extends Listening {
  readonly studio: Studio | undefined;
  readonly faults: readonly Fault[];
  /** Opens the runtime that is to take the place of this one. */
  reopen(previous: Runtime): Promise<Runtime>;
  /** The samples of every worker, where this process is one of several. */
  readonly allSamples?: () => Promise<Samples[]>;
  /** Likewise their last operations. */
  readonly allPastOperations?: (list: HistoryList) => Promise<PastOperation[]>;
  readonly backups?: Backups | undefined;
}

export interface ProcessService extends Service {
  samples(): Samples;
  pastOperations(list: HistoryList): PastOperation[];
}

/** Serves a runtime from this process. The service closes it, also where it cannot listen. */
export async function serveProcess(runtime: Runtime, setup: ProcessSetup): Promise<ProcessService> {
  let { faults } = setup;
  const site = siteOf(runtime, setup, () => faults);
  const listener = new Listener(site);
  const url = await listener.listen(setup.address).catch(async (error: unknown) => {
    await closeRuntime(runtime);
    throw error;
  });
  startJobs(runtime);

  return {
    url,
    samples: () => samplesOf(site),
    pastOperations: (list) => site.history?.read(list) ?? [],
    pause: () => listener.pause(),
    async reload() {
      const previous = site.runtime;
      site.runtime = await setup.reopen(previous);
      offerActing(site);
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

/** A runtime with all else that a process serves. */
export function siteOf(
  runtime: Runtime,
  setup: Omit<ProcessSetup, "faults" | "reopen">,
  faults: () => readonly Fault[],
): Site {
  const { staticFiles, operations, allSamples, allPastOperations, backups } = setup;
  // The studio cannot work where only listed operations run.
  const studio = operations ? undefined : setup.studio;
  const history = studio && new OperationHistory();
  const site: Site = {
    runtime,
    metrics: new Metrics(),
    samples: allSamples ?? (async () => [samplesOf(site)]),
    staticFiles,
    operations,
    history,
    studio:
      studio &&
      ((request) =>
        studio(request, {
          runtime: site.runtime,
          faults,
          auth: () => authenticate(site.runtime, authorizationOf(site.runtime, request)),
          isPrivate: isLoopback(setup.address.host) && !setup.open,
          backups,
          pastOperations: allPastOperations ?? (async (list) => history!.read(list)),
        })),
  };
  offerActing(site);
  return site;
}

function offerActing({ studio, runtime }: Site): void {
  if (studio) allowActing(runtime, async (header) => (await import("./act-as.ts")).actAs(runtime, header));
}

function samplesOf({ metrics, runtime }: Site): Samples {
  const { user, system } = process.cpuUsage();
  return {
    ...metrics.samples(runtime),
    process_resident_memory_bytes: process.memoryUsage.rss(),
    process_cpu_seconds_total: (user + system) / 1e6,
  };
}
