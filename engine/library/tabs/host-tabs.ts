import type { Engine, OpenOptions } from "../engine.ts";
import { servePort } from "../port/serve-port.ts";
import { apiOf, lineBetween, lobbyOf, newIdentity, whenGone, type LobbyMessage } from "./protocol.ts";

const NEVER = new Promise<never>(() => {});

/** Serves an engine to every tab that asks. The function that it gives answers what is running, and closes the engine. */
export async function hostTabs(engine: Engine, options: OpenOptions): Promise<() => Promise<void>> {
  const host = await newIdentity(NEVER);
  const lobby = lobbyOf(options.db);
  const say = (message: LobbyMessage): void => lobby.postMessage(message);
  const running = new Set<Promise<unknown>>();
  let state: "serving" | "finishing" | "silent" = "serving";

  /** What comes too late is left unanswered, so that its tab turns to the next host. */
  const tracked = <Call extends (...values: never[]) => Promise<unknown>>(call: Call): Call =>
    ((...values) => {
      if (state !== "serving") return NEVER;
      const answer = call(...values).finally(() => running.delete(answer));
      running.add(answer);
      return answer;
    }) as Call;
  const served = {
    execute: tracked(engine.execute),
    fetch: tracked(engine.fetch),
    subscribe: engine.subscribe,
  };

  function admit({ tab, auth }: Extract<LobbyMessage, { kind: "join" }>): void {
    const line = lineBetween(host, tab);
    const port = {
      // Closing the engine ends its subscriptions, which the tabs must not take for their own end.
      postMessage: (message: unknown) => (state === "silent" ? undefined : line.postMessage(message)),
      addEventListener: line.addEventListener.bind(line),
      removeEventListener: line.removeEventListener.bind(line),
    };
    const server = servePort(served, port, { auth });
    say({ kind: "welcome", host, tab });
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
    await new Promise((resolve) => setTimeout(resolve, 20));
    state = "silent";
    await engine.close();
  };
}
