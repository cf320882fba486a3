import type { Compilation } from "../compilation.ts";
import { knownTypes } from "./known-types.ts";

/** The checks that run on the finished model. Each reports all that it finds. */
export const RULES: readonly ((compilation: Compilation) => void)[] = [knownTypes];
