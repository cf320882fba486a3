import cluster from "node:cluster";
import type { Fault } from "../../../schema/fault.ts";
import { EngineError } from "../../base/engine-error.ts";
import type { Service } from "../service.ts";
import type { PrimaryCalls, WorkerCalls } from "./calls.ts";
import { Channel } from "./channel.ts";
import { Relay } from "./relay.ts";

const REPLACE_AFTER_MS = 1000;

export interface WorkersSetup {
  readonly count: number;
  readonly env: NodeJS.ProcessEnv;
  readonly faults: readonly Fault[];
  /** Readies the database for the schema as it now is, or throws. The workers then only have to open it. */
  prepare(): Promise<void>;
}

/** Serves from several processes, each of which runs this same command line. One that dies is replaced. */
export async function serveWorkers(setup: WorkersSetup): Promise<Service> {
  // The executable has no script to name, so the command's first word takes that place.
  if (process.getBuiltinModule("node:sea").isSea())
    cluster.setupPrimary({ exec: process.argv[2]!, args: process.argv.slice(3), execArgv: [] });

  const pool = new Pool(setup);
  const starts = await Promise.allSettled(Array.from({ length: setup.count }, () => pool.start()));
  const failed = starts.find((start) => start.status === "rejected");
  if (failed) {
    await pool.close();
    throw failed.reason;
  }

  return {
    url: (starts[0] as PromiseFulfilledResult<string>).value,
    pause: () => pool.all((worker) => worker.ask("pause")).then(() => {}),
    async reload() {
      await setup.prepare();
      await pool.all((worker) => worker.ask("reload"));
    },
    resume(faults) {
      pool.faults = faults;
      void pool.all((worker) => worker.ask("resume", faults));
    },
    close: () => pool.close(),
  };
}

class Pool {
  faults: readonly Fault[];
  readonly #env: NodeJS.ProcessEnv;
  readonly #relay = new Relay();
  /** The workers that can take calls, and the exits of all. */
  readonly #workers = new Set<Channel<WorkerCalls>>();
  readonly #exits = new Set<Promise<unknown>>();
  #closing = false;

  constructor({ faults, env }: WorkersSetup) {
    this.#env = env;
    this.faults = faults;
  }

  /** Starts a worker, and gives its URL once it listens. */
  async start(): Promise<string> {
    const child = cluster.fork(this.#env);
    let greet: () => void;
    const greeted = new Promise<void>((resolve) => (greet = resolve));
    const worker: Channel<WorkerCalls> = new Channel(child, {
      hello: () => greet(),
      share: (interest) => this.#relay.share(worker, interest),
      withdraw: (id) => this.#relay.withdraw(id),
      committed: (notice, time) => this.#relay.committed(worker, notice, time),
      samples: async () => (await this.all((each) => each.ask("samples"))).map((samples) => samples ?? {}),
      pastOperations: async (list) =>
        (await this.all((each) => each.ask("pastOperations", list))).flatMap((past) => past ?? []),
    } satisfies PrimaryCalls);

    // The cluster's own messages to a worker that has just died fail, and its exit says all there is to say.
    child.on("error", () => {});
    const exit = new Promise((resolve) => child.once("exit", (code, signal) => resolve(signal ?? code)));
    this.#exits.add(exit);
    await Promise.race([greeted, exit]);
    this.#workers.add(worker);
    this.#relay.add(worker);
    void exit.then(() => {
      this.#exits.delete(exit);
      this.#workers.delete(worker);
      this.#relay.remove(worker);
    });

    let url: string | undefined;
    try {
      if (!this.#closing) url = await worker.ask("start", this.faults);
    } finally {
      if (!url) worker.tell("stop");
    }
    if (!url) throw new EngineError("UNAVAILABLE", "A worker ended before it was ready.");
    void exit.then((cause) =>
      this.#replace(`A worker ended (${String(cause)}). Another takes its place.`, 0),
    );
    return url;
  }

  all<T>(call: (worker: Channel<WorkerCalls>) => Promise<T>): Promise<T[]> {
    return Promise.all([...this.#workers].map(call));
  }

  async close(): Promise<void> {
    this.#closing = true;
    for (const worker of this.#workers) worker.tell("stop");
    await Promise.all(this.#exits);
  }

  #replace(reason: string, delay: number): void {
    if (this.#closing) return;
    console.error(reason);
    setTimeout(() => {
      if (this.#closing) return;
      this.start().catch(({ message }: Error) =>
        this.#replace(`A new worker could not start: ${message}`, REPLACE_AFTER_MS),
      );
    }, delay);
  }
}
