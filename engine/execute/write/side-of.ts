import type { End, RelationField } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { linkWrites } from "./link-writes.ts";
import { isPartner, partnersOf } from "./lookups.ts";
import { heldWrites, holdingSide } from "./reference-sides.ts";
import type { Owner, Side } from "./side.ts";

export function sideOf(unit: UnitOfWork, owner: Owner, field: RelationField, end: End): Side {
  if (end.kind === "holds") return holdingSide(unit, owner, field, end);
  const key = owner.key!;
  const reads = {
    partners: () => partnersOf(unit, owner.type, key, end, "live"),
    has: async (partner: RowKey) => Boolean(await isPartner(unit, owner.type, key, end, partner)),
  };
  return {
    ...reads,
    ...(end.kind === "held" ? heldWrites(unit, key, field, end) : linkWrites(unit, key, field, end)),
  };
}
