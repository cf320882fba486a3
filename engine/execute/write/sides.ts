import { visibilityOf } from "../../api/visibility.ts";
import type { End, Link, Reference, RelationField, Storage, StoredType } from "../../../schema/model.ts";
import { heldEnd, holdingEnd, isClosed, oppositeField } from "../../../schema/ends.ts";
import { isDigitString, isJsonNumber } from "../../../schema/scalars/storages.ts";
import { badInput, EngineError } from "../../base/engine-error.ts";
import type { RowKey } from "../../api/keys.ts";
import { mustBeReferable } from "./exact-rows.ts";
import { guardsOf } from "./guarded-columns.ts";
import { requirePartner } from "./integrity.ts";
import { knowsLink } from "./known-link.ts";
import { isPartner, keysWhere, partnersOf, readColumns } from "./lookups.ts";
import { advised, permitLinkAt, permitLinkTo } from "./link-permissions.ts";
import { permitNow } from "./permissions.ts";
import { addLink, removeLink, updateRow } from "./tables.ts";
import type { ParentReference, UnitOfWork, Values } from "../context/unit-of-work.ts";
import { uuidV7 } from "../../base/uuid.ts";
import { clearDeletedLink } from "./deleted-link.ts";

/** The row whose relations are being written. Its own columns wait in `values`, to be stored in one statement. */
export interface Owner {
  readonly type: StoredType;
  /** Undefined until a new row has been inserted. */
  key: RowKey | undefined;
  readonly values: Values;
}

/** One row's side of a relation. Both sides of it agree after each call. */
export interface Side {
  /** All partners that are not deleted, whether the caller can see them or not. */
  partners(): Promise<RowKey[]>;
  has(partner: RowKey): Promise<boolean>;
  attach(partner: RowKey): Promise<void>;
  /** `leaving` says that the partner is about to be deleted, which is then the only change to it. */
  detach(partner: RowKey, leaving?: boolean): Promise<void>;
}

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

/** Sets a reference's columns, or clears them. */
export function point(values: Values, { columns, to }: Reference, partner: RowKey | null): void {
  if (partner) mustBeReferable(to, partner);
  for (const [index, column] of columns.entries())
    values.set(column, partner ? partner[index] : column.required ? placeholder(column.storage) : null);
}

/** Once a reference has left a row, or been cleared, the fields on both sides may have become empty. */
export function requireAfterParting(
  unit: UnitOfWork,
  reference: Reference,
  holder: RowKey | undefined,
  target: RowKey | undefined,
): void {
  const { from, to, field, inverse, columns } = reference;
  if (holder && (field?.required || columns[0]!.required)) {
    requirePartner(
      unit,
      from as StoredType,
      holder,
      field?.ends ?? [holdingEnd(reference)],
      field?.name ?? columns[0]!.name,
    );
  }
  if (target && inverse?.required && !inverse.list)
    requirePartner(unit, to, target, inverse.ends, inverse.name);
}

function holdingSide(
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
    (await partners()).some((held) => same(held, partner));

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
      if (!owner.key || !same(rival, owner.key)) await repoint(unit, field, heldEnd(relation), rival, null);
    }
    point(owner.values, relation, partner);
  }
  return { partners, has, attach, detach };
}

function heldWrites(
  unit: UnitOfWork,
  key: RowKey,
  field: RelationField,
  end: Extract<End, { kind: "held" }>,
): Pick<Side, "attach" | "detach"> {
  const { relation, target } = end;
  return {
    async attach(partner) {
      const former = (await readColumns(unit, target, partner, relation.columns))!;
      const isLinked = same(former, key);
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

function linkWrites(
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

/** The reference by which the rows of a `through` type point at one side of their link. */
export function referenceAt(through: StoredType, { columns }: Link["sides"][number]): Reference {
  return through.references.find((reference) => reference.columns[0] === columns[0])!;
}

export function parentReference(relation: Reference, key: RowKey | null): ParentReference {
  return { end: { kind: "holds", target: relation.to, relation }, key };
}

export function same(a: RowKey, b: RowKey): boolean {
  return a.rowid === b.rowid && a.every((value, index) => value === b[index]);
}

/** A field that no update may set is not to be changed from the other side of its relation either. */
function mustBeChangeable(
  unit: UnitOfWork,
  field: RelationField | undefined,
  type: StoredType,
  key: RowKey,
  holdsIt: boolean,
): void {
  if (
    !field ||
    !(field.immutable || (holdsIt && !visibilityOf(field, unit.execution.caller.system).update)) ||
    unit.changes.isNew(type, key)
  )
    return;
  throw badInput(
    `${field.owner.name}.${field.name} cannot be changed once the row has been created, from either side of the relation.`,
  );
}

/** `@model(update: false)` holds through a relation too. */
function mustBeUpdatable(unit: UnitOfWork, field: RelationField, type: StoredType, key: RowKey): void {
  if (type.operations.update || isClosed(field) || unit.changes.isNew(type, key)) return;
  throw badInput(
    `A ${type.name} cannot be updated, so its links cannot be changed through ${field.owner.name}.${field.name} either.`,
  );
}

let placeholders = 0;

/** A required column cannot be null even for a moment, so it points at nothing until the operation mends it. */
function placeholder(storage: Storage): unknown {
  if (storage === "text") return uuidV7();
  const number = -(2 ** 31) + (++placeholders % 2 ** 24);
  if (isJsonNumber(storage)) return number;
  if (isDigitString(storage)) return String(number);
  throw new EngineError(
    "RELATION_VIOLATION",
    "A required relation would be left empty. Connect it to another row instead.",
  );
}
