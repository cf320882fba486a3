import type { EncodedResult, ResultError } from "../base/result.ts";
import type { Auth } from "../plan/caller.ts";
import {
  headingOf,
  outlineOf,
  parsedFrom,
  type Heading,
  type Parsed,
  type Sent,
} from "./operation-outline.ts";

/** How many operations each list keeps. */
export const KEPT = 200;
export const SLOW_MS = 100;
const MAX_ERRORS = 5;
const MAX_TEXT = 200;

export type HistoryList = "recent" | "slow" | "failed";

/** It holds no variable, no literal and no error's message, since any of them may be a password. */
export interface PastOperation extends Heading {
  /** When it ended. */
  readonly time: number;
  readonly ms: number;
  /** Null for an anonymous caller. */
  readonly sub: string | null;
  /** The admin who acted as that caller, if one did. */
  readonly actor: string | null;
  readonly errors: readonly { readonly code: string; readonly at: string }[];
  /** The document without its values. Only a slow or failed operation has it. */
  readonly outline: string | undefined;
}

interface Entry extends Pick<PastOperation, "time" | "ms" | "errors" | "outline"> {
  readonly heading: string;
  readonly auth: Auth;
}

const NO_ERRORS: PastOperation["errors"] = [];

/** The last operations that one process has served. Noting a quick one makes one small object. */
export class OperationHistory {
  readonly #lists = { recent: new Ring(), slow: new Ring(), failed: new Ring() };

  /** `sent` stands in where the request was refused before it had a valid operation. */
  note(valid: Parsed | undefined, auth: Auth, ms: number, outcome?: EncodedResult, sent?: Sent): void {
    const operation = valid ?? (sent && parsedFrom(sent));
    const errors = outcome?.errors?.slice(0, MAX_ERRORS).map(placeOf) ?? NO_ERRORS;
    const [isSlow, hasFailed] = [ms >= SLOW_MS, errors.length > 0];
    const outline = operation && (isSlow || hasFailed) ? outlineOf(operation) : undefined;
    const entry = { heading: headingOf(operation), auth, time: Date.now(), ms, errors, outline };
    this.#lists.recent.add(entry);
    if (isSlow) this.#lists.slow.add(entry);
    if (hasFailed) this.#lists.failed.add(entry);
  }

  /** Newest first. */
  read(list: HistoryList): PastOperation[] {
    return this.#lists[list].newestFirst().map(({ heading, auth, ...rest }) => ({
      ...(JSON.parse(heading) as Heading),
      ...rest,
      sub: auth ? subOf(auth) : null,
      actor: auth?.act ? subOf(auth.act) : null,
    }));
  }
}

class Ring {
  readonly #entries: Entry[] = [];
  #next = 0;

  add(entry: Entry): void {
    this.#entries[this.#next] = entry;
    this.#next = (this.#next + 1) % KEPT;
  }

  newestFirst(): Entry[] {
    return [...this.#entries.slice(this.#next), ...this.#entries.slice(0, this.#next)].reverse();
  }
}

function placeOf({ extensions, path = [] }: ResultError): PastOperation["errors"][number] {
  // Copied, since a slice of a string keeps the whole of it alive.
  return { code: extensions.code, at: structuredClone(path.join(".").slice(0, MAX_TEXT)) };
}

function subOf({ sub }: { sub?: unknown }): string {
  return typeof sub === "string" || typeof sub === "number" ? String(sub).slice(0, MAX_TEXT) : "";
}
