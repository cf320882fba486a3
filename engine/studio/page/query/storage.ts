import type { Storage } from "@graphiql/toolkit";
import type { Model } from "../api/model.ts";

/** Keeps GraphiQL's tabs apart by the names of the first few types, since every project is served at the same address. */
export function storageFor(model: Model): Storage {
  const prefix = `sdlite:${[...model.types.keys()].slice(0, 3).join()}:`;
  const keys = (): string[] => Object.keys(localStorage).filter((key) => key.startsWith(prefix));
  return {
    getItem: (key) => localStorage.getItem(prefix + key),
    setItem: (key, value) => localStorage.setItem(prefix + key, value),
    removeItem: (key) => localStorage.removeItem(prefix + key),
    clear: () => keys().forEach((key) => localStorage.removeItem(key)),
    get length() {
      return keys().length;
    },
  };
}
