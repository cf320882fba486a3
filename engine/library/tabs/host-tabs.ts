import type { Runtime } from "../../execute/context/runtime.ts";
import { engineOn } from "../engine-on.ts";
import type { OpenOptions } from "../engine.ts";
import type { Message } from "../port/channel.ts";
import { servePort } from "../port/serve-port.ts";
import type { Writers } from "./may-write.ts";
import { apiOf, lineNamed, lobbyOf, newIdentity, whenGone } from "./protocol.ts";
import type { Declined, LobbyMessage } from "./protocol.ts";

/** Serves a runtime to every tab that asks. The function that it gives answers what is running, and closes the runtime. */
export async function hostTabs(runtime: Runtime, options: OpenOptions): Promise<() => Promise<void>> {
  const engine = engineOn(runtime);
  let resign: () => void;
  const resigned = new Promise<void>((resolve) => (resign = resolve));
  const host = await newIdentity(resigned);
  const lobby = lobbyOf(options.db);
  const say = (message: LobbyMessage): void => lobby.postMessage(message);
  const running = new Set<Promise<unknown>>();
  let state: "serving" | "finishing" | "silent" = "serving";

  const tracked = <Call extends (...values: never[]) => Promise<unknown>>(call: Call): Call =>
    ((...values) => {
      const answer = call(...values).finally(() => running.delete(answer));
      running.add(answer);
      return answer;
    }) as Call;
  const served = {
    execute: tracked(engine.execute),
    fetch: tracked(engine.fetch),
    subscribe: engine.subscribe,
  };

  function admit({ tab, line: name, auth }: Extract<LobbyMessage, { kind: "join" }>): void {
    const line = lineNamed(name);
    const port = Object.assign(new EventTarget(), {
      // Closing the engine ends its subscriptions, which the tabs must not take for their own end.
      postMessage: (message: unknown) => (state === "silent" ? undefined : line.postMessage(message)),
    });
    // What comes too late is handed back, so that its tab can give it to the next host, even if it writes.
    const declined = new Set<string>();
    line.onmessage = ({ data }: MessageEvent<Message>) => {
      if (state !== "serving" && "request" in data) {
        declined.add(data.id);
        line.postMessage({ declined: data.id } satisfies Declined);
      }
      if (!("id" in data && declined.has(data.id))) port.dispatchEvent(new MessageEvent("message", { data }));
    };
    const server = servePort(served, port, { auth });
    say({ kind: "welcome", line: name, writers: writersOf(runtime) });
    void whenGone(tab).then(() => {
      server.close();
      line.close();
    });
  }

  const offer = (): void => say({ kind: "offer", host, api: apiOf(options) });
  lobby.onmessage = ({ data }: MessageEvent<LobbyMessage>) => {
    if (data.kind === "seek") offer();
    else if (data.kind === "join" && data.host === host) admit(data);
  };
  offer();

  return async () => {
    state = "finishing";
    lobby.close();
    await Promise.allSettled(running);
    // Their answers are posted a few turns later.
    await aMoment();
    state = "silent";
    try {
      await engine.close();
    } finally {
      resign();
    }
    // Until the tabs have heard of that, they send requests, which only a worker that still runs can decline.
    await aMoment();
  };
}

const aMoment = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 20));

function writersOf({ model, hooks }: Runtime): Writers {
  return {
    actions: model.queries.filter(({ action }) => action).map(({ name }) => name),
    routes: hooks?.routes.map(({ name }) => name) ?? [],
  };
}
