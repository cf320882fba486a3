import type { Runtime } from "../../execute/context/runtime.ts";
import { engineOn } from "../engine-on.ts";
import type { OpenOptions } from "../engine.ts";
import type { Message } from "../port/channel.ts";
import { servePort } from "../port/serve-port.ts";
import type { Writers } from "./may-write.ts";
import { apiOf, lineNamed, lobbyOf, newIdentity, whenGone } from "./protocol.ts";
import type { Closing, LobbyMessage } from "./protocol.ts";

const NEVER = new Promise<never>(() => {});

/** Serves a runtime to every tab that asks. The function that it gives answers what is running, and closes the runtime. */
export async function hostTabs(runtime: Runtime, options: OpenOptions): Promise<() => Promise<void>> {
  const engine = engineOn(runtime);
  const host = await newIdentity(NEVER);
  const lobby = lobbyOf(options.db);
  const say = (message: LobbyMessage): void => lobby.postMessage(message);
  const running = new Set<Promise<unknown>>();
  const notices = new Set<() => void>();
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
    let taken = 0;
    line.onmessage = ({ data }: MessageEvent<Message>) => {
      if ("request" in data && state !== "serving") return;
      if ("request" in data) taken++;
      port.dispatchEvent(new MessageEvent("message", { data }));
    };
    // So the tab knows which of its requests came too late, and can give them to the next host, even if they write.
    const giveNotice = (): void => line.postMessage({ taken } satisfies Closing);
    notices.add(giveNotice);
    const server = servePort(served, port, { auth });
    say({ kind: "welcome", line: name, writers: writersOf(runtime) });
    void whenGone(tab).then(() => {
      notices.delete(giveNotice);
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
    for (const giveNotice of notices) giveNotice();
    await Promise.allSettled(running);
    // Their answers are posted a few turns later.
    await new Promise((resolve) => setTimeout(resolve, 20));
    state = "silent";
    await engine.close();
  };
}

function writersOf({ model, hooks }: Runtime): Writers {
  return {
    actions: model.queries.filter(({ action }) => action).map(({ name }) => name),
    routes: hooks?.routes.map(({ name }) => name) ?? [],
  };
}
