import type { End, StoredType } from "../../../schema/model.ts";
import { heldEnd, holdingEnd, linkedEnds } from "../../../schema/ends.ts";
import type { RowKey } from "../../api/keys.ts";
import { withCascades, type Batch } from "./cascade.ts";
import { identity, type Change } from "../context/changes.ts";
import { hasRowid } from "../../plan/by-key.ts";
import { mustBeReferable } from "./exact-rows.ts";
import { addRevision } from "./history.ts";
import { requireUnreferenced } from "./integrity.ts";
import { stamp } from "./managed-fields.ts";
import { keysAmong, keysWhere, partnersOf, readRow } from "./lookups.ts";
import { permitNow, settleBeforeDelete } from "./permissions.ts";
import { parentReference, requireAfterParting } from "./references.ts";
import { assign, beforeUnlink, deleteRows, recordDeleted, removeAllLinks, touch } from "./tables.ts";
import type { RowWrites, UnitOfWork, Values } from "../context/unit-of-work.ts";
import { updateAll } from "./update.ts";
import { hasParked, unpark } from "./shifts.ts";

/** Deletes rows that are known to be there for the caller, and whatever cascades from them. */
export const remove: RowWrites["remove"] = async (
  unit,
  type,
  keys,
  { force = false, unchecked = false } = {},
) => {
  if (!unchecked && !unit.execution.caller.unrestricted)
    for (const key of keys) await permitNow(unit, type, key, "DELETE");

  const batches = await withCascades(unit, { type, keys, soft: type.deletedAt !== undefined && !force });
  for (const batch of batches) if (batch.type.key.locator) await refuseSharedPartners(unit, batch);
  for (let outer = unit.execution.parent; outer; outer = outer.parent)
    for (const batch of batches) await outer.customRoot?.beforeDelete(unit, batch.type, batch.keys);
  const rows = new Map<string, unknown>();
  for (const batch of batches) await announce(unit, batch, rows);
  for (const batch of batches) await notePartners(unit, batch);

  // A restore knows the rows that were deleted together by their time, so no two deletes share one.
  const time = new Date(unit.execution.runtime.clock.distinctNow()).toISOString();
  const going = new Set(batches.flatMap((batch) => batch.keys.map((key) => identity(batch.type, key))));
  for (const batch of batches.filter((each) => each.type.history && !each.soft)) {
    for (const key of batch.keys) await addRevision(unit, batch.type, key, "DELETE");
  }
  for (const batch of batches) await release(unit, batch, going);
  for (const batch of batches.toReversed())
    await (batch.soft ? markDeleted(unit, batch, time) : erase(unit, batch));

  for (const batch of batches.filter((each) => unit.hasHook(each.type, "afterDelete"))) {
    for (const key of batch.keys)
      await unit.runHook(batch.type, "afterDelete", rows.get(identity(batch.type, key)));
  }
};

/** What refers to a key that two rows have belongs to both, so it can neither go nor stay with one of them. */
async function refuseSharedPartners(unit: UnitOfWork, { type, keys }: Batch): Promise<void> {
  for (const end of endsOf(type).filter(({ kind }) => kind !== "holds")) {
    for (const key of keys.filter(hasRowid))
      if ((await partnersOf(unit, type, key, end, "all")).length > 0) mustBeReferable(type, key);
  }
}

/** Tells hooks and observers, while the rows are still as they were. */
async function announce(unit: UnitOfWork, { type, keys }: Batch, rows: Map<string, unknown>): Promise<void> {
  const hooked = unit.hasHook(type, "beforeDelete");
  for (const key of keys) {
    if (hasParked(unit)) await unpark(unit, type, key);
    if (unit.afterField.size > 0) await settleBeforeDelete(unit, type, key);
    if (hooked || unit.hasHook(type, "afterDelete"))
      rows.set(identity(type, key), await readRow(unit, type, key));
    if (hooked) await unit.runHook(type, "beforeDelete", rows.get(identity(type, key)));
  }

  // A row that was already soft-deleted was announced then.
  const alive = type.deletedAt ? await keysAmong(unit, type, keys, "live", [...keys]) : keys;
  const changes = alive.map((key): Change => ({ type, key, action: "deleted" }));
  for (const observer of unit.execution.runtime.observers) await observer.beforeDelete?.(unit, changes);
  recordDeleted(unit, changes);
}

/** The rows at the other ends lose a link, and some of them may not be left without one. */
async function notePartners(unit: UnitOfWork, { type, keys }: Batch): Promise<void> {
  for (const end of endsOf(type)) {
    const needed = end.kind === "holds" && end.relation.inverse?.required && !end.relation.inverse.list;
    if (!needed && !unit.makesEvents) continue;
    await beforeUnlink(
      unit,
      keys.map((key) => ({ type, key })),
      end.target,
    );
    for (const key of keys) {
      for (const partner of await partnersOf(unit, type, key, end, "live")) {
        touch(unit, end.target, partner, { type, key });
        if (needed) requireAfterParting(unit, end.relation, undefined, partner);
      }
    }
  }
}

/** Every relation that a type's rows take part in, from its side. */
export function endsOf(type: StoredType): End[] {
  return [
    ...type.references.map(holdingEnd),
    ...type.referrers.filter(({ from }) => from.kind === "stored" && !from.historyOf).map(heldEnd),
    ...type.links.flatMap((link) => linkedEnds(link, type)),
  ];
}

/** Deals with the references to the rows. One to a soft-deleted row stays, and reads null until the restore. */
async function release(
  unit: UnitOfWork,
  { type, keys, soft }: Batch,
  going: ReadonlySet<string>,
): Promise<void> {
  for (const reference of type.referrers) {
    const { from, columns, onDelete } = reference;
    if (from.kind !== "stored") continue;
    if (onDelete === "RESTRICT") requireUnreferenced(unit, reference, keys);
    if (onDelete !== "SET_NULL" || soft) continue;

    const staying = async (scope: "live" | "all"): Promise<RowKey[]> =>
      (await keysWhere(unit, from, columns, keys, scope, [])).filter(
        (key) => !going.has(identity(from, key)),
      );
    await updateAll(
      unit,
      from,
      await staying("live"),
      {},
      { parents: [parentReference(reference, null)], unchecked: true, orphaned: true },
    );
    const deleted = from.deletedAt ? await staying("all") : [];
    if (deleted.length > 0)
      await assign(unit, from, deleted, new Map(columns.map((column) => [column, null])));
  }
}

async function markDeleted(unit: UnitOfWork, { type, keys }: Batch, time: string): Promise<void> {
  const values: Values = new Map([[type.deletedAt!.column, time]]);
  await stamp(unit, type, values, ["deletedBy"]);
  await assign(unit, type, keys, values);
  if (type.history) for (const key of keys) await addRevision(unit, type, key, "DELETE");
}

async function erase(unit: UnitOfWork, { type, keys }: Batch): Promise<void> {
  for (const link of type.links.filter(({ through }) => !through)) {
    for (const end of linkedEnds(link, type)) await removeAllLinks(unit, end, keys);
  }
  await deleteRows(unit, type, keys);
}
