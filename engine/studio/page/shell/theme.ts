import { useSyncExternalStore } from "react";

export type Theme = "light" | "dark";

const STORED_AS = "sdlite:theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
const listeners = new Set<() => void>();

/** The person's choice, or else the system's. */
function currentTheme(): Theme {
  const chosen = localStorage.getItem(STORED_AS);
  if (chosen === "light" || chosen === "dark") return chosen;
  return systemIsDark.matches ? "dark" : "light";
}

function apply(): void {
  document.documentElement.dataset.theme = currentTheme();
  for (const listener of listeners) listener();
}

export function followTheme(): void {
  apply();
  systemIsDark.addEventListener("change", apply);
  addEventListener("storage", apply);
}

export function chooseTheme(theme: Theme): void {
  localStorage.setItem(STORED_AS, theme);
  apply();
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function useTheme(): Theme {
  return useSyncExternalStore(subscribe, currentTheme);
}
