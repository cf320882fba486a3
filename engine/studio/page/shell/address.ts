import { useSyncExternalStore } from "react";

// What the page shows is kept after the `#`, where it can be bookmarked but never reaches a server's log.

const listeners = new Set<() => void>();

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  addEventListener("hashchange", listener);
  return () => {
    listeners.delete(listener);
    removeEventListener("hashchange", listener);
  };
}

/** The address after `#/`, as a path and its parameters. */
export function useAddress(): { path: string; params: URLSearchParams } {
  const hash = useSyncExternalStore(subscribe, () => location.hash);
  const [, path, query] = /^#?\/?([^?]*)\??(.*)$/s.exec(hash)!;
  return { path: path!, params: new URLSearchParams(query) };
}

/** Moves within the present document. `replace` suits typing, which the Back button should pass over. */
export function navigate(href: string, how: "push" | "replace" = "push"): void {
  history[how === "push" ? "pushState" : "replaceState"](null, "", new URL(href).hash);
  for (const listener of listeners) listener();
}
