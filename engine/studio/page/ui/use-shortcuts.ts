import { useKeys } from "./use-keys.ts";

/** Runs an action on its key, unless the key is meant for an input, a dialog or the browser. */
export function useShortcuts(actions: Readonly<Record<string, (() => void) | undefined>>): void {
  useKeys((event) => {
    const typing = (event.target as Element).closest(
      'input:not([type="checkbox"]), textarea, select, .graphiql-container',
    );
    const action = actions[event.key];
    // Ctrl and Alt together are AltGr, which some keyboards need for a bracket.
    if (!action || typing || event.metaKey || event.ctrlKey !== event.altKey) return;
    if (document.querySelector("dialog[open]")) return;
    event.preventDefault();
    action();
  });
}
