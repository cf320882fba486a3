import type { StoredType } from "../../../schema/model.ts";
import { storedFields } from "../../api/members.ts";
import { columnsOf } from "../../../schema/ends.ts";
import type { RowKey } from "../../api/keys.ts";
import { ownedEnds } from "./cascade.ts";
import { addRevision } from "./history.ts";
import { requirePartner, verifyAfterwards } from "./integrity.ts";
import { keysWhere, partnersOf, readColumns, readRow } from "./lookups.ts";
import { endsOf } from "./remove.ts";
import { throughHook } from "./row-input.ts";
import { storeChanges } from "./update.ts";
import { assign, recordCreated, touch } from "./tables.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { refuseTwins } from "./twins.ts";
import { waitForParent } from "./wait-for-parent.ts";
import { refuseRestoredRoles } from "./account-rows.ts";

/** Brings back a soft-deleted row, and the rows that its delete cascaded to. A live row is left as it is. */
export async function restore(unit: UnitOfWork, first: StoredType, firstKey: RowKey): Promise<void> {
  const deletedAt = async (type: StoredType, key: RowKey): Promise<unknown> =>
    (await readColumns(unit, type, key, [type.deletedAt!.column]))?.[0];
  const time = await deletedAt(first, firstKey);
  if (!time) return;

  const rows: [StoredType, RowKey][] = [[first, firstKey]];
  for (const [type, key] of rows) {
    if ((await deletedAt(type, key)) !== time) continue;
    const waits = key !== firstKey && (await waitForParent(unit, type, key, time));
    if (!waits) await revive(unit, type, key);

    for (const { from, columns, onDelete } of type.referrers) {
      if (onDelete !== "CASCADE" || from.kind !== "stored" || !from.deletedAt) continue;
      for (const child of await keysWhere(unit, from, columns, [key], "all")) rows.push([from, child]);
    }
    for (const end of waits ? [] : ownedEnds(type).filter(({ target }) => target.deletedAt)) {
      for (const owned of await partnersOf(unit, type, key, end, "all")) rows.push([end.target, owned]);
    }
  }
}

async function revive(unit: UnitOfWork, type: StoredType, key: RowKey): Promise<void> {
  await refuseRestoredRoles(unit, type, key);
  // To hooks, a restore is an update that clears `deletedAt`.
  const owner = { type, key, values: new Map() };
  const mark = type.deletedAt!.name;
  const input = unit.hasHook(type, "beforeUpdate")
    ? await throughHook(unit, owner, { [mark]: null }, [])
    : {};
  const changes = Object.entries(input).filter(([name]) => name !== mark);

  const marks = storedFields(type).filter(
    (field) => field === type.deletedAt || field.managed === "deletedBy",
  );
  const previous = unit.hasHook(type, "afterUpdate") ? await readRow(unit, type, key) : undefined;
  await assign(unit, type, [key], new Map(marks.flatMap(columnsOf).map((column) => [column, null])));
  recordCreated(unit, type, key);
  if (changes.length > 0) await storeChanges(unit, owner, Object.fromEntries(changes));

  for (const field of storedFields(type)) {
    if (field.kind === "relation" && field.required && !field.list)
      requirePartner(unit, type, key, field.ends, field.name);
  }
  for (const end of unit.observed ? endsOf(type) : []) {
    for (const partner of await partnersOf(unit, type, key, end, "live"))
      touch(unit, end.target, partner, { type, key });
  }
  verifyAfterwards(unit, type, key);
  refuseTwins(unit, type, [key]);
  if (type.history) await addRevision(unit, type, key, "RESTORE");
  if (unit.hasHook(type, "afterUpdate"))
    await unit.runHook(type, "afterUpdate", await readRow(unit, type, key), previous);
}
