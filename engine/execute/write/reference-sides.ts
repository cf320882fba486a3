import { heldEnd, holdingEnd } from "../../../schema/ends.ts";
import type { End, Reference, RelationField } from "../../../schema/model.ts";
import { isSameKey, type RowKey } from "../../api/keys.ts";
import { badInput } from "../../base/engine-error.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { mustBeChangeable, mustBeUpdatable } from "./fixed-links.ts";
import { guardsOf } from "./guarded-columns.ts";
import { knowsLink } from "./known-link.ts";
import { advised, permitLinkAt, permitLinkTo } from "./link-permissions.ts";
import { keysWhere, readColumns } from "./lookups.ts";
import { permitNow } from "./permissions.ts";
import { parentReference, point, requireAfterParting } from "./references.ts";
import type { Owner, Side } from "./side.ts";
import { updateRow } from "./tables.ts";

// The two sides of a reference: the row that holds it, and the row that it points at.

export function holdingSide(
  unit: UnitOfWork,
  owner: Owner,
  field: RelationField,
  end: Extract<End, { kind: "holds" }>,
): Side {
  const { relation } = end;

  async function partners(): Promise<RowKey[]> {
    const pending = relation.columns.every((column) => owner.values.has(column));
    const held = pending
      ? relation.columns.map((column) => owner.values.get(column))
      : owner.key && (await readColumns(unit, owner.type, owner.key, relation.columns));
    return held && !held.includes(null) ? [held] : [];
  }
  const has = async (partner: RowKey): Promise<boolean> =>
    (await partners()).some((held) => isSameKey(held, partner));

  async function change(partner: RowKey, leaving = false): Promise<void> {
    mustBeChangeable(unit, relation.inverse, end.target, partner, false);
    if (relation.oneToOne && !leaving) await permitLinkTo(unit, field, end, partner);
  }

  async function detach(partner: RowKey, leaving = false): Promise<void> {
    await change(partner, leaving);
    // An optional reference to a soft-deleted row stays, for its restore.
    if (leaving && relation.to.deletedAt && relation.onDelete === "SET_NULL") return;
    point(owner.values, relation, null);
    requireAfterParting(unit, relation, owner.key, partner);
    // Deleting the partner would otherwise find this row still pointing at it.
    if (leaving && owner.key)
      await updateRow(
        unit,
        owner.type,
        owner.key,
        new Map(relation.columns.map((column) => [column, owner.values.get(column)])),
      );
  }

  async function attach(partner: RowKey): Promise<void> {
    if (relation.oneToOne || relation.inverse?.immutable) {
      if ((await has(partner)) && (await knowsLink(unit, owner.key, end, partner))) return;
      for (const former of await partners()) await detach(former);
      await change(partner);
    }
    for (const rival of relation.oneToOne
      ? await keysWhere(unit, owner.type, relation.columns, [partner], "live")
      : []) {
      if (!owner.key || !isSameKey(rival, owner.key))
        await repoint(unit, field, heldEnd(relation), rival, null);
    }
    point(owner.values, relation, partner);
  }
  return { partners, has, attach, detach };
}

export function heldWrites(
  unit: UnitOfWork,
  key: RowKey,
  field: RelationField,
  end: Extract<End, { kind: "held" }>,
): Pick<Side, "attach" | "detach"> {
  const { relation, target } = end;
  return {
    async attach(partner) {
      const former = (await readColumns(unit, target, partner, relation.columns))!;
      const isLinked = isSameKey(former, key);
      if (isLinked && (await knowsLink(unit, key, end, partner))) return;
      if (relation.oneToOne && !isLinked && !former.includes(null)) {
        mustBeChangeable(unit, field, relation.to, former, false);
        await permitLinkTo(unit, field, holdingEnd(relation), former);
        requireAfterParting(unit, relation, undefined, former);
      }
      await repoint(unit, field, end, partner, key);
    },
    async detach(partner, leaving) {
      if (!leaving) await repoint(unit, field, end, partner, null);
      requireAfterParting(unit, relation, undefined, key);
    },
  };
}

/** Changes the reference that another row holds, which is an update of that row. */
async function repoint(
  unit: UnitOfWork,
  field: RelationField,
  end: End,
  holder: RowKey,
  key: RowKey | null,
): Promise<void> {
  const relation = end.relation as Reference;
  mustBeChangeable(unit, relation.field, end.target, holder, true);
  if (relation.columns.some((column) => end.target.key.columns.includes(column))) {
    throw badInput(
      `${field.owner.name}.${field.name} is a part of the key of ${end.target.name}, which never changes. Delete the row instead.`,
    );
  }
  mustBeUpdatable(unit, field, end.target, holder);
  if (relation.oneToOne) {
    await permitLinkTo(unit, field, end, holder);
    const values = guardsOf(end.target, relation.columns).filter(({ kind }) => kind === "value");
    await permitLinkAt(unit, end.target, holder, values);
  } else {
    await permitNow(unit, end.target, holder, "UPDATE").catch((error: unknown) => {
      throw advised(
        error,
        `A link in ${field.owner.name}.${field.name} needs UPDATE on the ${end.target.name}, which holds it.`,
      );
    });
  }
  await unit.writes.update(
    unit,
    end.target,
    holder,
    {},
    { parents: [parentReference(relation, key)], unchecked: relation.oneToOne },
  );
  if (!key) requireAfterParting(unit, relation, holder, undefined);
}
