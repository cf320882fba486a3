import type { ConstValueNode } from "graphql";
import type { MatchedField } from "../../schema/model.ts";
import { badInput } from "../base/engine-error.ts";
import type { Entries } from "../base/is-object.ts";
import { ALWAYS, and, NEVER, not, or } from "./logic.ts";
import { valueTests, type Tested } from "./operators.ts";
import type { Filter, Term } from "./plan.ts";

/** The fields whose filters are being planned, each within the one before. Planning never waits, so one list does. */
const open: MatchedField[] = [];

/** Plans the filter of a `@matches` field, which may use other such fields but not, through them, itself. */
export function planMatches(field: MatchedField, plan: (where: ConstValueNode) => Filter): Filter {
  if (open.includes(field)) {
    const path = [...open, field].map(({ name }) => name).join(" → ");
    throw badInput(
      `The filter of \`@matches\` uses its own field: ${path}. To follow a relation to any depth, use its \`_deep\` filter.`,
    );
  }
  open.push(field);
  try {
    return plan(field.matches);
  } finally {
    open.pop();
  }
}

/** Whether a filter holds, as a Boolean that is never null. */
export function truthTerm(filter: Filter): Term {
  return { kind: "truth", filter, storage: "boolean", nullable: false };
}

/** Tests of whether a filter holds. They are made of the filter itself, so that indexes serve it and rules see its hops. */
export function truthTests(filter: Filter, operators: Entries, tested: Tested): Filter {
  return and(
    Object.entries(operators).map(([name, value]) => {
      if (typeof value === "boolean" && (name === "eq" || name === "ne"))
        return value === (name === "eq") ? filter : not(filter);
      const passes = (truth: Filter): Filter => valueTests(truthTerm(truth), { [name]: value }, tested);
      return or([and([filter, passes(ALWAYS)]), and([not(filter), passes(NEVER)])]);
    }),
  );
}
