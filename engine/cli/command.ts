import type { Flags, FlagValues } from "./flags.ts";

export interface Command<F extends Flags = Flags> {
  readonly summary: string;
  /** Its arguments, such as `SCHEMA [OPERATION]`. One in brackets is optional, and one with `...` repeats. */
  readonly takes: string;
  readonly example: string;
  readonly flags: F;
  /** Gives the exit status, or nothing for success. */
  run(args: string[], flags: FlagValues<F>): Promise<number | void>;
}

export function command<const F extends Flags>(definition: Command<F>): Command {
  return definition as Command;
}

/** The command line is wrong. The exit status is 2. */
export class UsageError extends Error {}

/** The command could not do its work, for a reason that the message gives. The exit status is 1. */
export class Failure extends Error {}
