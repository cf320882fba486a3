import cluster from "node:cluster";
import { joinFeed } from "../../features/live/hub.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { serveProcess, type ProcessService, type ProcessSetup } from "../serve-process.ts";
import type { PrimaryCalls, WorkerCalls } from "./calls.ts";
import { Channel } from "./channel.ts";
import { WorkerFeed } from "./worker-feed.ts";

/** Serves as one of the primary's workers, until it says to stop. */
export async function runWorker(
  open: () => Promise<Runtime>,
  setup: Omit<ProcessSetup, "faults" | "reopen">,
): Promise<void> {
  // A terminal or a service manager signals every process. The primary alone acts on it.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});

  let service: ProcessService | undefined;
  let stop: () => void;
  const stopped = new Promise<void>((resolve) => (stop = resolve));

  async function openJoined(): Promise<Runtime> {
    const runtime = await open();
    if (!runtime.store.feed) joinFeed(runtime, feed);
    return runtime;
  }

  const primary: Channel<PrimaryCalls> = new Channel(process, {
    async start(faults) {
      service = await serveProcess(await openJoined(), {
        ...setup,
        faults,
        reopen: openJoined,
        allSamples: async () => (await primary.ask("samples")) ?? [],
        allPastOperations: async (list) => (await primary.ask("pastOperations", list)) ?? [],
      });
      return service.url;
    },
    shared: (interest) => feed.shared(interest),
    withdrawn: (id) => feed.withdrawn(id),
    receive: (notice) => feed.receive(notice),
    flush() {},
    samples: () => service?.samples() ?? {},
    pastOperations: (list) => service?.pastOperations(list) ?? [],
    pause: async () => service?.pause(),
    reload: async () => service?.reload(),
    resume: (faults) => service?.resume(faults),
    stop: () => stop(),
  } satisfies WorkerCalls);
  const feed = new WorkerFeed(primary);

  primary.tell("hello");
  await stopped;
  await service?.close();
  cluster.worker!.disconnect();
}
