import { badInput } from "../base/engine-error.ts";
import type { ListenOptions } from "../base/listen-options.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import { isLoopback } from "../server/address.ts";
import { Listener } from "../server/listen.ts";
import { readListenOptions } from "../server/read-listen-options.ts";
import { siteOf } from "../server/serve-process.ts";
import { lazyStudio } from "../studio/lazy-studio.ts";
import type { Server } from "./engine.ts";

/** Serves a runtime on a socket. Closing the server leaves the runtime open. */
export async function listenOn(runtime: Runtime, options: ListenOptions): Promise<Server> {
  const listening = await readListenOptions(options, [runtime.options.db]);
  const { host } = listening.address;
  if (!isLoopback(host) && !options.open && !runtime.model.guarded) {
    throw badInput(
      `The schema has no @allow rules, so anyone who can reach ${host} could read and change every row. ` +
        "Add rules, leave out host, or pass open: true if that is what you want.",
    );
  }

  // A mock has no model for the studio to show.
  const studio = options.noStudio || runtime.resolver ? undefined : lazyStudio;
  const listener = new Listener(siteOf(runtime, { ...listening, studio }, () => []));
  const url = await listener.listen(listening.address);
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= listener.close());
  return { url, close, [Symbol.asyncDispose]: close };
}
