// The tabs of one origin queue for a Web Lock. The one that has it starts a worker, the host, which opens the
// database. Tabs find the host on a BroadcastChannel, and each then has a channel of its own to it, as its port.
// Every tab and every host holds a lock named for it while it lives, so that the others learn of its end.
import type { Claims } from "../../plan/caller.ts";
import type { ErrorCode } from "../../base/engine-error.ts";
import type { OpenOptions } from "../engine.ts";
import type { Writers } from "./may-write.ts";

export type LobbyMessage =
  | { readonly kind: "seek" }
  | { readonly kind: "offer"; readonly host: string; readonly api: string }
  | {
      readonly kind: "join";
      readonly host: string;
      readonly tab: string;
      /** New for each join, so that a tab that joins a host twice is not served twice on one channel. */
      readonly line: string;
      readonly auth: Claims | null | undefined;
    }
  | { readonly kind: "welcome"; readonly line: string; readonly writers: Writers };

/** From a host that begins to close, on a tab's line: it has taken this many requests from it, and takes no more. */
export interface Closing {
  readonly taken: number;
}

/** From a tab to its own worker. */
export type HostOrder = { readonly open: OpenOptions } | "close";
export type HostReport = { readonly code: ErrorCode; readonly message: string } | "closed";

export const lobbyOf = (db: unknown): BroadcastChannel => new BroadcastChannel(`sdlite ${String(db)}`);
export const lineNamed = (name: string): BroadcastChannel => new BroadcastChannel(`sdlite ${name}`);

/** What tabs must agree on to share an engine. */
export function apiOf({ schema, hooks, dialect, prefix, readOnly }: OpenOptions): string {
  return JSON.stringify([schema, hooks, dialect, prefix, readOnly]);
}

/** A new name, whose lock is held until `ended` settles or this tab or worker is gone. */
export function newIdentity(ended: Promise<unknown>): Promise<string> {
  const name = crypto.randomUUID();
  return new Promise((resolve, reject) => {
    navigator.locks.request(`sdlite ${name}`, () => (resolve(name), ended)).catch(reject);
  });
}

export async function whenGone(name: string): Promise<void> {
  await navigator.locks.request(`sdlite ${name}`, { mode: "shared" }, () => {});
}
