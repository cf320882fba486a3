import { badInput, EngineError } from "../../base/engine-error.ts";
import { opfsName } from "../../base/opfs-name.ts";
import type { Claims } from "../../plan/caller.ts";
import { checkExecuteOptions, checkOpenOptions } from "../check-options.ts";
import type { OpenOptions } from "../engine.ts";
import { connectPort, type PortClient } from "../port/connect-port.ts";
import { apiOf, lineNamed, lobbyOf, newIdentity, whenGone } from "./protocol.ts";
import type { HostOrder, HostReport, LobbyMessage } from "./protocol.ts";
import { SteadyPort } from "./steady-port.ts";

export interface SharedOptions extends Omit<OpenOptions, "db" | "hooks" | "functions" | "key"> {
  readonly db: `opfs:${string}`;
  /** The text of a hooks file. Functions cannot be sent to a worker. */
  readonly hooks?: string | undefined;
  /** This tab's caller. Left out, it is anonymous, and a `fetch` may bring a token. */
  readonly auth?: Claims | null | undefined;
}

export interface SharedEngine extends Omit<PortClient, "close"> {
  /** Leaves. If this tab holds the database, another takes it over. */
  close(): Promise<void>;
}

const OTHER_SCHEMA =
  "Another tab has this database open with another schema, or other hooks, dialect, prefix or readOnly. Close or reload the other tabs, and try again.";

/** Joins the tabs that share a database. It resolves once some tab's worker has opened it. */
export async function joinTabs(
  given: SharedOptions,
  startWorker: () => Promise<Worker>,
): Promise<SharedEngine> {
  const { auth, ...options } = checked(given);
  const leaving = new AbortController();
  const left = new Promise((resolve) => leaving.signal.addEventListener("abort", resolve));
  const tab = await newIdentity(left);
  const lobby = lobbyOf(options.db);
  const say = (message: LobbyMessage): void => lobby.postMessage(message);
  const port = new SteadyPort();
  const client = connectPort(port);

  const turn = navigator.locks.request(`sdlite ${options.db}`, { signal: leaving.signal }, async () =>
    runHost(await startWorker(), options, left),
  );
  async function close(): Promise<void> {
    client.close();
    port.detach();
    lobby.close();
    leaving.abort();
    await turn.catch(() => {});
  }

  return new Promise((resolve, reject) => {
    let connected = false;
    function fail(error: unknown): void {
      if (leaving.signal.aborted) return;
      if (connected) console.error(error);
      void close().then(() => reject(error));
    }
    turn.catch(fail);

    let current: { readonly host: string; readonly line: string } | undefined;
    function forget(host: string): void {
      if (host !== current?.host || leaving.signal.aborted) return;
      current = undefined;
      port.detach();
      say({ kind: "seek" });
    }
    lobby.onmessage = ({ data }: MessageEvent<LobbyMessage>) => {
      if (data.kind === "offer" && data.host !== current?.host) {
        if (data.api !== apiOf(options)) return fail(new EngineError("UNAVAILABLE", OTHER_SCHEMA));
        const { host } = data;
        current = { host, line: crypto.randomUUID() };
        port.detach();
        say({ kind: "join", ...current, tab, auth });
        void whenGone(host).then(() => forget(host));
      } else if (data.kind === "welcome" && data.line === current?.line) {
        port.attach(lineNamed(data.line), data.writers);
        connected = true;
        resolve({ ...client, close });
      }
    };
    say({ kind: "seek" });
  });
}

/** Keeps the worker until the tab has left. Rejects if it cannot open the database. */
function runHost(worker: Worker, open: OpenOptions, left: Promise<unknown>): Promise<void> {
  return new Promise<void>((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<HostReport>) =>
      data === "closed" ? resolve() : reject(new EngineError(data.code, data.message));
    worker.onerror = ({ message = "A Content Security Policy must allow worker-src blob:." }) =>
      reject(new EngineError("UNAVAILABLE", `The database's worker failed. ${message}`));
    worker.postMessage({ open } satisfies HostOrder);
    void left.then(() => worker.postMessage("close" satisfies HostOrder));
  }).finally(() => worker.terminate());
}

/** The options as they will reach a worker, whenever this tab's turn comes. */
function checked(given: SharedOptions): SharedOptions {
  const { auth, ...options } = given ?? {};
  checkOpenOptions(options);
  checkExecuteOptions({ auth });
  if (!opfsName(options.db)) throw badInput('openSharedEngine needs a db such as "opfs:notes".');
  if (!globalThis.navigator?.locks || !globalThis.Worker)
    throw new EngineError(
      "UNAVAILABLE",
      "openSharedEngine needs a browser, and a page on HTTPS or localhost.",
    );
  try {
    return structuredClone(given);
  } catch {
    throw badInput(
      "The options go to a worker, so they cannot hold functions. Give `hooks` as the text of a file.",
    );
  }
}
