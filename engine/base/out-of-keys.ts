import { badInput, type EngineError } from "./engine-error.ts";

/** The error for a type or a table whose counted key can go no higher. */
export function outOfKeys(name: string, scalar: "Int" | "BigInt"): EngineError {
  const wider = scalar === "Int" ? ", or make the key a BigInt" : "";
  return badInput(`${name} has used its largest ${scalar} key. Give a free key${wider}.`);
}
