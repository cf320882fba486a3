import { ACTING_START } from "../../base/acting-token.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { Claims } from "../../plan/caller.ts";

const ACTING_HEADER = `Bearer ${ACTING_START}`;

/** What stands behind the claims of an admin who acts as someone else. */
export interface Acting {
  /** Judges the admin again, and gives what the claims have become. */
  renew(): Promise<Claims>;
  /** Calls `changed` whenever either party's access may have changed, until the function that it gives is called. */
  watch(changed: () => void): () => void;
}

type ActAs = (authorization: string) => Promise<Claims | null>;

const allowed = new WeakMap<Runtime, ActAs>();

export const actings = new WeakMap<Claims, Acting>();

/** Only a runtime that is served with the studio takes acting tokens. To any other they are bad tokens. */
export function allowActing(runtime: Runtime, actAs: ActAs): void {
  allowed.set(runtime, actAs);
}

export function isActing(authorization: string): boolean {
  return authorization.startsWith(ACTING_HEADER);
}

/** Undefined for any other header. */
export function actedClaims(runtime: Runtime, authorization: string): Promise<Claims | null> | undefined {
  return isActing(authorization) ? allowed.get(runtime)?.(authorization) : undefined;
}

/** Whether it is an acting token that has left its admin's login to the cookie. */
export function awaitsCookie(authorization: string): boolean {
  return isActing(authorization) && authorization.endsWith("~");
}
