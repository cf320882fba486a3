import { Kind, visit } from "graphql";
import type { Model } from "../../../schema/model.ts";
import { claimNamed, rulesOf } from "../../../schema/rule-claims.ts";
import { matchedFields } from "../../api/members.ts";
import { EngineError } from "../../base/engine-error.ts";
import { memoize } from "../../base/memoize.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { Claims } from "../../plan/caller.ts";
import { claimIn } from "../../plan/claims.ts";
import { authenticateAgain } from "./authenticate.ts";
import { areHostClaims } from "./host-claims.ts";

const BOUNDS = ["gt", "gte", "lt", "lte"];

/**
 * Asks again about a caller who was let in before. Throws if their login or the `authenticate` hook now shuts them
 * out, or has taken away a role or a claim by which the rules let them in.
 */
export async function confirmClaims(runtime: Runtime, claims: Claims): Promise<void> {
  if (areHostClaims(claims)) return;
  const fresh = await authenticateAgain(runtime, claims);
  for (const name of decidingClaims(runtime.model)) {
    const kept = new Set(valuesOf(fresh, name));
    if (!valuesOf(claims, name).every((value) => kept.has(value)))
      throw new EngineError("UNAUTHENTICATED", "Your access has changed. Subscribe again.");
  }
}

function valuesOf(claims: Claims, name: string): string[] {
  return [claimIn(claims, name) ?? []].flat().map((value) => JSON.stringify(value));
}

/** A claim that serves as a bound is left out: it may be the time, which differs on every call. */
const decidingClaims = memoize((model: Model) => {
  const names = new Set(["roles"]);
  const matched = [...model.types.values()].flatMap(matchedFields).map(({ matches }) => matches);
  for (const where of [...rulesOf(model).map((rule) => rule.where), ...matched]) {
    if (!where) continue;
    visit(where, {
      [Kind.OBJECT_FIELD]: ({ name, value }) =>
        value.kind === Kind.STRING && BOUNDS.includes(name.value) ? false : undefined,
      [Kind.STRING]({ value }) {
        const name = claimNamed(value);
        if (name !== undefined) names.add(name);
      },
    });
  }
  return names;
});
