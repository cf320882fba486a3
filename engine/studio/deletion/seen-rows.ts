import { heldEnd, holdingEnd } from "../../../schema/ends.ts";
import type { End, StoredType } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import type { Batch } from "../../execute/write/cascade.ts";
import { endId, keysOf } from "../../execute/write/lookups.ts";
import { given } from "../../plan/bindings.ts";
import { joinOf } from "../../plan/join.ts";
import { ALWAYS, and } from "../../plan/logic.ts";
import type { Filter } from "../../plan/plan.ts";
import type { Planning } from "../../plan/planning.ts";
import { showsLink, unguardedView, visibleRows } from "../../plan/visible-rows.ts";

// A count must not tell of a row that the caller cannot read, nor of a link that a field's rule hides from them.

/** The rows of a batch that the caller can see, along with each reference that could have cascaded to them. */
export async function seenAmong(unit: UnitOfWork, { type, keys }: Batch): Promise<RowKey[]> {
  const { caller } = unit.execution;
  if (!caller.may(type, "READ")) return [];
  const cascading = type.references.filter(({ onDelete }) => onDelete === "CASCADE");
  const filter = (planning: Planning): Filter =>
    and([
      amongKeys(type),
      visibleRows(planning, type, caller.may(type, "DELETE") ? "INCLUDE" : "EXCLUDE"),
      ...cascading.map((reference) => linkShown(planning, heldEnd(reference))),
    ]);
  return unit.read(`seen among ${type.name}`, (planning) => keysOf(type, filter(planning)), [keys]);
}

/** The live rows at one end of a batch's rows that the caller can see to be there. */
export async function seenPartners(unit: UnitOfWork, { type, keys }: Batch, end: End): Promise<RowKey[]> {
  if (!unit.execution.caller.may(end.target, "READ")) return [];
  const back = reversed(end);
  const filter = (planning: Planning): Filter =>
    and([
      visibleRows(planning, end.target),
      linkShown(planning, end),
      {
        kind: "related",
        join: joinOf(back, unguardedView(planning)),
        type,
        filter: and([amongKeys(type), linkShown(planning, back)]),
      },
    ]);
  return unit.read(`seen at ${endId(end)}`, (planning) => keysOf(end.target, filter(planning)), [keys]);
}

/** Full access is told of `@hidden` links too, since the delete follows them. */
function linkShown(planning: Planning, end: End): Filter {
  return planning.caller.unrestricted ? ALWAYS : showsLink(planning, end);
}

function amongKeys({ key }: StoredType): Filter {
  return { kind: "among", columns: key.columns, tuples: given(0) };
}

function reversed(end: End): End {
  if (end.kind === "linked") return { ...end, target: end.near.type, near: end.far, far: end.near };
  return end.kind === "holds" ? heldEnd(end.relation) : holdingEnd(end.relation);
}
