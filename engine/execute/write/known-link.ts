import type { End } from "../../../schema/model.ts";
import { isGuarded, oppositeField } from "../../../schema/ends.ts";
import type { RowKey } from "../../api/keys.ts";
import { ALWAYS, and, NEVER, not, or } from "../../plan/logic.ts";
import type { Filter } from "../../plan/plan.ts";
import type { Planning } from "../../plan/planning.ts";
import { allowed, callerView, showsLink } from "../../plan/visible-rows.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { endId, keysWhere, matches } from "./lookups.ts";

/**
 * Whether the caller may read a link that exists, or may break it. A write must end the same with any other link as
 * without it: a refusal for a fan and a success for a stranger would tell who a post's secret fans are.
 */
export async function knowsLink(
  unit: UnitOfWork,
  key: RowKey | undefined,
  end: End,
  partner: RowKey,
): Promise<boolean> {
  if (unit.execution.caller.unrestricted || unit.changes.isNew(end.target, partner)) return true;
  if (await keepsLinksSecret(unit, end, partner)) return false;

  if (end.kind !== "linked" || !end.relation.through) return true;
  const { through } = end.relation;
  const known = (planning: Planning): Filter => {
    const view = callerView(planning);
    return or([
      and([view.visible(through), view.links!(end.relation)]),
      allowed(planning, through, "DELETE"),
    ]);
  };
  const columns = [...end.near.columns, ...end.far.columns];
  for (const link of await keysWhere(unit, through, columns, [[...key!, ...partner]], "live"))
    if (
      unit.changes.isNew(through, link) ||
      (await matches(unit, through, link, `knows link ${endId(end)}`, known))
    )
      return true;
  return false;
}

/** Whether the caller may neither read nor change a row's own field for the relation, whatever it holds. */
export async function keepsLinksSecret(unit: UnitOfWork, end: End, row: RowKey): Promise<boolean> {
  const opposite = oppositeField(end);
  if (!opposite || !isGuarded(opposite)) return false;
  if (unit.execution.caller.unrestricted || unit.changes.isNew(end.target, row)) return false;
  const secret = (planning: Planning): Filter => {
    const changes = and([
      opposite.visible.update ? allowed(planning, opposite, "UPDATE", end.target) : NEVER,
      end.kind === "held" && !end.relation.oneToOne ? allowed(planning, end.target, "UPDATE") : ALWAYS,
    ]);
    return not(or([showsLink(planning, end), changes]));
  };
  return Boolean(await matches(unit, end.target, row, `secret ${endId(end)}`, secret));
}
