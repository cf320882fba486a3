import type { Column, End, StoredType } from "../../../schema/model.ts";
import { given } from "../../plan/bindings.ts";
import { outOfKeys } from "../../base/out-of-keys.ts";
import { PastInt } from "../../store/session.ts";
import type { RowKey } from "../../api/keys.ts";
import { amongKeys, byKey, byKeys } from "../../plan/by-key.ts";
import { deleteWhere, insertIfAbsent, updateWhere } from "../../sql/modify.ts";
import { idOf, idsOf } from "../../base/id-of.ts";
import type { Change, RowName } from "../context/changes.ts";
import { keepFormer, noteInserted, noteLink, reaches } from "./authority.ts";
import { mustBeOnlyRow, mustHaveReached } from "./exact-rows.ts";
import { insertTuple } from "./inserts.ts";
import { partnersOf, readColumns } from "./lookups.ts";
import type { Make, UnitOfWork, Values } from "../context/unit-of-work.ts";
import { watchLink, watchRows } from "./loops.ts";
import {
  noteActionsOfDatabase,
  snapshotLater,
  snapshotOf,
  writeOfRows,
  writeOfUpdate,
} from "./row-images.ts";
import { mustBeChosen } from "./moving-rows.ts";
import { insertMoving, updateMoving } from "./moving-writes.ts";
import { explained } from "./violations.ts";
import { accountsIn, beforeAccountWrite } from "./account-rows.ts";

// Every write to a table goes through this file or inserts.ts, which keep the unit's list of changes.

const MAX_INT = 2 ** 31 - 1;

type Linked = Extract<End, { kind: "linked" }>;

export async function insertRow(unit: UnitOfWork, type: StoredType, values: Values): Promise<RowKey> {
  let key: RowKey;
  try {
    key = await (type.key.moves
      ? insertMoving(unit, type, values)
      : insertTuple(unit, type, [...values.keys()], [...values.values()]));
  } catch (error) {
    throw error instanceof PastInt && countsOnlyKey(type, values)
      ? outOfKeys(type.name, "Int")
      : explained(error, type);
  }

  if (type.historyOf) return key;
  if (type.key.tieBreak) await mustBeOnlyRow(unit, type, key);
  watchRows(unit, type, [key], values);
  if (type.key.columns[0]!.storage === "integer" && (key[0] as number) > MAX_INT)
    throw outOfKeys(type.name, "Int");
  unit.changes.record({ type, key, action: "created" }, true);
  noteInserted(unit, type, key);
  if (unit.observed)
    for (const { to, columns } of type.references)
      touch(
        unit,
        to,
        columns.map((column) => values.get(column)),
        { type, key },
      );
  return key;
}

/** Whether the key is the one Int that the database works out for this row. */
function countsOnlyKey({ key, columns }: StoredType, values: Values): boolean {
  const counted = key.columns[0]!;
  if (key.generated !== "increment" || counted.storage !== "integer" || values.has(counted)) return false;
  return !columns.some(({ computed, storage }) => computed && storage === "integer");
}

/** Notes that a row has come into sight, by a load or by being restored. */
export function recordCreated(unit: UnitOfWork, type: StoredType, key: RowKey): void {
  unit.changes.record({ type, key, action: "created" });
}

/** Notes that rows are about to be deleted, or soft-deleted. */
export function recordDeleted(unit: UnitOfWork, changes: readonly Change[]): void {
  for (const change of changes) unit.changes.record(change);
}

export async function updateRow(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  values: Values,
): Promise<void> {
  unit.changes.record({ type, key, action: "updated" });
  if (values.size === 0) return;

  for (const { to, columns } of unit.makesEvents ? type.references : []) {
    if (!columns.some((column) => values.has(column))) continue;
    const before = (await readColumns(unit, type, key, columns)) ?? [];
    const after = columns.map((column, index) => (values.has(column) ? values.get(column) : before[index]));
    if (JSON.stringify(before) === JSON.stringify(after)) continue;
    if (!before.includes(null)) await beforeUnlink(unit, [{ type, key }], to);
    for (const end of [before, after]) touch(unit, to, end, { type, key });
  }
  await assign(unit, type, [key], values);
}

/** Sets the same values in several rows, whose changes the caller records. */
export async function assign(
  unit: UnitOfWork,
  type: StoredType,
  keys: readonly RowKey[],
  values: Values,
): Promise<void> {
  if (unit.journal) await keepFormer(unit, type, keys, [...values.keys()]);
  const accounts = accountsIn(unit, type);
  if (accounts) await beforeAccountWrite(unit, accounts, keys, values);
  if (type.key.moves) return updateMoving(unit, type, keys, values);
  const single = keys.length === 1;
  const { columns } = type.key;
  const { size } = values;
  const followed = unit.isFollowed(type.table);
  const before = followed ? await snapshotLater(unit, type.table, columns, keys) : undefined;
  try {
    const changed = await unit.change(
      `update ${single} ${idsOf(values.keys())}`,
      (planning, dialect) =>
        updateWhere(
          dialect,
          type.table,
          [...values.keys()],
          single ? byKey(planning, type, given(size)) : byKeys(planning, type, given(size)),
        ),
      [...values.values(), single ? keys[0] : keys],
    );
    if (unit.isAdopted) await mustHaveReached(unit, type, keys, changed, "update");
  } catch (error) {
    throw explained(error, type);
  }
  watchRows(unit, type, keys, values);
  const after = before && (await snapshotOf(unit, type.table, columns, keys));
  unit.changes.wrote(
    type.table,
    followed ? writeOfUpdate(unit, type.table, [...values.keys()], [before?.(), after]) : undefined,
  );
}

/** Deletes rows, whose changes the caller has recorded while they were still there. */
export async function deleteRows(unit: UnitOfWork, type: StoredType, keys: readonly RowKey[]): Promise<void> {
  if (type.key.moves) mustBeChosen(type, keys);
  if (unit.journal) await keepFormer(unit, type, keys);
  const accounts = accountsIn(unit, type);
  if (accounts) await beforeAccountWrite(unit, accounts, keys);
  if (unit.execution.runtime.observers.size > 0) await noteActionsOfDatabase(unit, type, keys);
  try {
    const deleted = await deleteAmong(unit, type.table, type.key.columns, keys, { keyed: type });
    if (unit.isAdopted) await mustHaveReached(unit, type, keys, deleted, "delete");
  } catch (error) {
    throw explained(error, type);
  }
}

export async function addLink(unit: UnitOfWork, end: Linked, key: RowKey, partner: RowKey): Promise<void> {
  const columns = [...end.near.columns, ...end.far.columns];
  const added = await unit.statement(
    "run",
    `link ${idOf(end.near)}`,
    (_, dialect) => insertIfAbsent(dialect, end.relation.table, columns),
    [...key, ...partner],
  );
  if (added === 0) return;
  watchLink(unit, end.relation, key);
  noteLink(unit, end, key, partner, false);
  const { table } = end.relation;
  unit.changes.wrote(table, await writeOfRows(unit, table, columns, [[...key, ...partner]]));
  touchBoth(unit, end, key, partner);
}

export async function removeLink(unit: UnitOfWork, end: Linked, key: RowKey, partner: RowKey): Promise<void> {
  await beforeUnlink(unit, [{ type: end.near.type, key }], end.far.type);
  await beforeUnlink(unit, [{ type: end.far.type, key: partner }], end.near.type);
  const removed = await deleteAmong(
    unit,
    end.relation.table,
    [...end.near.columns, ...end.far.columns],
    [[...key, ...partner]],
    { exactCount: true },
  );
  if (removed === 0) return;
  noteLink(unit, end, key, partner, true);
  touchBoth(unit, end, key, partner);
}

export async function removeAllLinks(unit: UnitOfWork, end: Linked, keys: readonly RowKey[]): Promise<void> {
  if (unit.journal && reaches(unit).tables.has(end.relation.table)) {
    for (const key of keys)
      for (const partner of await partnersOf(unit, end.near.type, key, end, "all"))
        noteLink(unit, end, key, partner, true);
  }
  await deleteAmong(unit, end.relation.table, end.near.columns, keys);
}

/** Notes that a row has gained or lost a link to `cause`, which counts as an update of it. */
export function touch(unit: UnitOfWork, type: StoredType, key: RowKey, cause?: RowName): void {
  if (key.length > 0 && key.every((value) => value !== null && value !== undefined))
    unit.changes.record({ type, key, action: "updated", causes: cause && [cause] });
}

export async function beforeUnlink(
  unit: UnitOfWork,
  rows: readonly RowName[],
  from: StoredType,
): Promise<void> {
  for (const observer of unit.execution.runtime.observers) await observer.beforeUnlink?.(unit, rows, from);
}

function touchBoth(unit: UnitOfWork, { near, far }: Linked, key: RowKey, partner: RowKey): void {
  if (!unit.observed) return;
  touch(unit, near.type, key, { type: far.type, key: partner });
  touch(unit, far.type, partner, { type: near.type, key });
}

/** `keyed` is the type whose keys the tuples are, if they are not those of links. */
async function deleteAmong(
  unit: UnitOfWork,
  table: string,
  columns: readonly Column[],
  tuples: readonly RowKey[],
  { exactCount = false, keyed }: { exactCount?: boolean; keyed?: StoredType } = {},
): Promise<number> {
  const write = await writeOfRows(unit, table, columns, tuples);
  const name = `delete ${idsOf(columns)}`;
  const make: Make = (planning, dialect) =>
    deleteWhere(dialect, table, keyed ? byKeys(planning, keyed, given(0)) : amongKeys({ columns }, given(0)));
  const deleted = await (exactCount
    ? unit.statement("run", name, make, [tuples])
    : unit.change(name, make, [tuples]));
  if (deleted > 0) unit.changes.wrote(table, write);
  return deleted;
}
