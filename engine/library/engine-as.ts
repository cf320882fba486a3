import { badInput } from "../base/engine-error.ts";
import { CALLER } from "../base/fetch-caller.ts";
import { isObject } from "../base/is-object.ts";
import type { Claims } from "../plan/caller.ts";
import type { CallerEngine } from "./engine.ts";
import type { Call } from "./request-of.ts";

/** An engine's operations for one caller. They have no way to full access, nor to another caller. */
export function engineAs(engine: CallerEngine, claims: Claims | null | undefined): CallerEngine {
  const auth = claims ?? null;
  if (auth !== null && (!isObject(auth) || typeof auth.then === "function"))
    throw badInput(
      "engine.as takes the caller's claims as an object, or null or undefined for an anonymous caller. Await a promise first.",
    );

  const bound = <Member>(member: Member): Member =>
    ((...[operation, variables, options]: Call) =>
      (member as (...call: Call) => unknown)(operation, variables, { ...options, auth })) as Member;
  return {
    execute: bound(engine.execute),
    subscribe: bound(engine.subscribe),
    fetch: (input, init) => engine.fetch(input, { ...init, [CALLER]: auth } as RequestInit),
    transaction: (work) => engine.transaction(({ execute }) => work({ execute: bound(execute) })),
  };
}
