import { oppositeField } from "../../../schema/ends.ts";
import type { End, RelationField } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { clearDeletedLink } from "./deleted-link.ts";
import { mustBeReferable } from "./exact-rows.ts";
import { mustBeChangeable, mustBeUpdatable } from "./fixed-links.ts";
import { permitLinkAt, permitLinkTo } from "./link-permissions.ts";
import { keysWhere } from "./lookups.ts";
import { parentReference, referenceAt } from "./references.ts";
import type { Side } from "./side.ts";
import { addLink, removeLink } from "./tables.ts";

export function linkWrites(
  unit: UnitOfWork,
  key: RowKey,
  field: RelationField,
  end: Extract<End, { kind: "linked" }>,
): Pick<Side, "attach" | "detach"> {
  const { through } = end.relation;
  const links = (partner: RowKey) =>
    keysWhere(unit, through!, [...end.near.columns, ...end.far.columns], [[...key, ...partner]], "live");

  async function permit(partner: RowKey): Promise<void> {
    mustBeReferable(end.near.type, key);
    mustBeReferable(end.target, partner);
    mustBeChangeable(unit, oppositeField(end), end.target, partner, false);
    // A type that is neither created nor updated, such as a list of countries, has its links set from here alone.
    if (!through && oppositeField(end) && end.target.operations.create)
      mustBeUpdatable(unit, field, end.target, partner);
    // A link with a type of its own is judged by that type's rules, in place of those of the two rows.
    if (!through) return permitLinkTo(unit, field, end, partner);
    if (end.far.field?.rules.length && !unit.execution.caller.unrestricted)
      await permitLinkAt(unit, end.target, partner, [end.far.field]);
  }

  return {
    async attach(partner) {
      await permit(partner);
      if (!through) return addLink(unit, end, key, partner);
      if ((await links(partner)).length > 0) return;
      await clearDeletedLink(unit, end, [...key, ...partner]);
      const parents = [
        parentReference(referenceAt(through, end.near), key),
        parentReference(referenceAt(through, end.far), partner),
      ];
      await unit.writes.create(unit, through, {}, { parents });
    },
    async detach(partner, leaving) {
      // The partner's delete deals with these links, so that its restore can bring them back.
      if (leaving && (!through || referenceAt(through, end.far).onDelete === "CASCADE")) return;
      await permit(partner);
      await (through
        ? unit.writes.remove(unit, through, await links(partner))
        : removeLink(unit, end, key, partner));
    },
  };
}
