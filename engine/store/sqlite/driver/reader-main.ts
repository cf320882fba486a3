// The script of a reader thread: it runs statements on a read-only connection of its own.
import { getPriority, setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { EngineError } from "../../../base/engine-error.ts";
import { Budget } from "../../../base/limits.ts";
import { sql } from "../../../sql/sql.ts";
import { Connection, Outran } from "./connection.ts";
import { shareAddon } from "./native-addon.ts";
import { openNativeDriver } from "./native-driver.ts";
import type { ReaderReply, ReaderRequest, ReaderSetup } from "./reader-protocol.ts";

/** Where cores are few, quick queries on the main thread go first. Only Linux gives each thread its own priority. */
const NICENESS = 10;
try {
  if (process.platform === "linux") setPriority(Math.min(getPriority() + NICENESS, 19));
} catch {
  // A sandbox may forbid it, and the thread works as well without.
}

const { path, options, hostFunctions, addonPaths } = workerData as ReaderSetup;
for (const [name, file] of addonPaths) shareAddon(name, file);
const connection = new Connection(openNativeDriver(path, options));
connection.exec(sql`pragma cache_size = -16384`);
// One of them may have the name of a function of SQLite's, which must not answer in its place.
for (const name of hostFunctions) {
  connection.driver.define(name, -1, true, () => {
    throw new Error(`${name}() is the host's.`);
  });
}
const port = parentPort!;

port.on("message", (request: ReaderRequest | null) => {
  if (!request) {
    connection.driver.close();
    return port.close();
  }
  const reply = answer(request);
  if (reply.kind !== "done" || !(reply.result instanceof Uint8Array)) return port.postMessage(reply);
  // A response may be long. Bytes that are handed over cost the main thread nothing.
  const bytes = new Uint8Array(reply.result);
  port.postMessage({ ...reply, result: bytes }, [bytes.buffer]);
});

function answer({ method, text, values, budget: given, slice }: ReaderRequest): ReaderReply {
  try {
    const budget = given && new Budget(given.limits);
    if (budget) {
      budget.deadline = given.deadline;
      budget.spend(given.spent);
    }
    const result = connection.execute(method, text, values, budget, slice);
    return { kind: "done", result, milliseconds: connection.stopwatch.elapsed };
  } catch (error) {
    if (error instanceof Outran) return { kind: "outran" };
    // The main thread knows how to wait for a lock, and what to tell the operator.
    if (!(error instanceof EngineError) || error.code === "UNAVAILABLE") return { kind: "unable" };
    return { kind: "refused", code: error.code, message: error.message };
  }
}
