import { joinTabs, type SharedEngine, type SharedOptions } from "./library/tabs/join-tabs.ts";

export type { SharedEngine, SharedOptions };

let workerUrl: string | undefined;

/**
 * Opens a database in the browser's storage, for all the tabs of an origin. One tab's worker holds it, and another's
 * takes over when that tab closes.
 */
export function openSharedEngine(options: SharedOptions): Promise<SharedEngine> {
  return joinTabs(options, async () => {
    const { default: script } = await import("./library/tabs/worker-script.ts");
    workerUrl ??= URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    return new Worker(workerUrl, { name: "sdlite" });
  });
}
