import { dirname, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Worker } from "node:worker_threads";
import { embeddedAsset } from "../../../base/embedded-asset.ts";
import { addonPaths } from "./native-addon.ts";
import type { NativeOptions } from "./native-driver.ts";
import type { ReaderThread } from "./reader-pool.ts";
import type { ReaderReply, ReaderRequest, ReaderSetup } from "./reader-protocol.ts";

const UNABLE: ReaderReply = { kind: "unable" };

/** Starts a thread that reads a file. It takes one statement at a time, and keeps the process alive only meanwhile. */
export function startReaderThread(
  path: string,
  options: NativeOptions,
  hostFunctions: readonly string[],
): ReaderThread {
  let answer: ((reply: ReaderReply) => void) | undefined;
  const worker = startWorker({ path, options, hostFunctions, addonPaths: addonPaths() });
  const exited = new Promise<void>((resolve) => worker.on("exit", () => resolve()));

  function settle(reply: ReaderReply): void {
    worker.unref();
    answer?.(withBuffer(reply));
    answer = undefined;
  }
  worker.on("message", settle).on("error", (error) => (thread.failure = error));
  void exited.then(() => {
    thread.failure ??= new Error("It has ended.");
    settle(UNABLE);
  });

  const thread: ReaderThread = {
    failure: undefined,
    async ask(request: ReaderRequest) {
      if (thread.failure) return UNABLE;
      worker.postMessage(request);
      worker.ref();
      return new Promise((resolve) => (answer = resolve));
    },
    close() {
      worker.ref();
      worker.postMessage(null);
      return exited;
    },
  };
  return thread;
}

/** The script is one of the executable's assets, or else a file beside this one, in the source and in the package. */
function startWorker(workerData: ReaderSetup): Worker {
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  const options = { workerData, execArgv: [] };
  const script = embeddedAsset("scripts/reader-main.js");
  if (script) {
    const source = `${Buffer.from(script).toString()}({}, require, ${JSON.stringify(import.meta.url)})`;
    return new Worker(source, { ...options, eval: true });
  }
  const here = fileURLToPath(import.meta.url);
  return new Worker(join(dirname(here), `reader-main${extname(here)}`), options);
}

/** A `Buffer` loses its class between threads. */
function withBuffer(reply: ReaderReply): ReaderReply {
  if (reply.kind !== "done" || !(reply.result instanceof Uint8Array)) return reply;
  return { ...reply, result: Buffer.from(reply.result.buffer) };
}
