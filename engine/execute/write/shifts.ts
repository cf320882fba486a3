import type { Column, StoredType, Unique } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import { EngineError } from "../../base/engine-error.ts";
import { identity, type RowName } from "../context/changes.ts";
import type { UnitOfWork, Values } from "../context/unit-of-work.ts";
import { readColumns } from "./lookups.ts";
import { rivalIn } from "./rival.ts";
import { shiftableIn, type Shiftable } from "./shiftable.ts";
import { standIn, standInsToTry } from "./stand-in.ts";
import { assign } from "./tables.ts";
import { taken } from "./violations.ts";

// Unique values must differ once a root field is done, but an index judges each statement. So the row that holds a
// wanted value is parked: it gets a stand-in until its own value is free again. The row that is being written always
// holds its true values, so its rules, hooks and history see no stand-in.

interface Parked extends RowName {
  /** The true values of the columns that hold a stand-in. */
  readonly values: Values;
}

interface Parking {
  readonly rows: Map<string, Parked>;
  /** The rows that each row has displaced. */
  readonly displaced: Map<string, string[]>;
}

const parkings = new WeakMap<UnitOfWork, Parking>();

/** A row that is about to be updated, or created if it has no key. */
interface RowWrite {
  readonly type: StoredType;
  readonly key: RowKey | undefined;
  readonly values: Values;
  /** Whether its root field may write other rows too. */
  readonly amongOthers: boolean;
}

const CANNOT_SHIFT =
  "This table lets no rows swap it, so if that row is to give it up, first move that row to a free value.";

/** Runs a row's write with room made for its values, and then brings back the rows for which it has made room. */
export async function shifting<T>(unit: UnitOfWork, row: RowWrite, write: () => Promise<T>): Promise<T> {
  const { type, key, values } = row;
  if (type.uniques.length === 0) return write();
  const groups = groupsOf(unit, type);
  const parking = parkings.get(unit);
  const waiting = (key && parking?.displaced.get(identity(type, key))?.splice(0)) ?? [];
  await makeRoom(
    unit,
    type,
    key,
    values,
    groups.filter(({ isSure }) => isSure),
  );
  // A pipeline that fails runs again, step by step.
  const mayRetry = row.amongOthers && !unit.transaction.pipeline;
  const result = await (mayRetry ? writeOrMakeRoom(unit, row, write) : write());

  for (const parked of waiting.flatMap((id) => parking!.rows.get(id) ?? [])) {
    let isFree = true;
    for (const group of groups) isFree &&= !(await rivalIn(unit, type, group, parked.key, parked.values));
    if (isFree) await bringBack(unit, parked);
  }
  return result;
}

/** In the groups that are not sure, a rival may take a scan to find. It is looked for once the index has refused the write. */
async function writeOrMakeRoom<T>(
  unit: UnitOfWork,
  { type, key, values }: RowWrite,
  write: () => Promise<T>,
): Promise<T> {
  const groups = groupsOf(unit, type).filter(
    ({ isSure, inputs }) => !isSure && inputs.some((column) => values.has(column)),
  );
  try {
    if (groups.length > 0) {
      try {
        return await unit.transaction.savepoint(write);
      } catch (error) {
        if (!isTaken(error)) throw error;
      }
      await makeRoom(unit, type, key, values, groups);
    }
    return await write();
  } catch (error) {
    if (!isTaken(error) || (!unit.isAdopted && !type.uniques.some(isComputed))) throw error;
    throw new EngineError(error.code, `${error.message} ${CANNOT_SHIFT}`, error.extensions);
  }
}

function isTaken(error: unknown): error is EngineError {
  return error instanceof EngineError && error.code === "UNIQUE_VIOLATION";
}

function isComputed({ columns }: Unique): boolean {
  return columns.some(({ computed }) => computed);
}

function groupsOf({ execution }: UnitOfWork, type: StoredType): readonly Shiftable[] {
  return shiftableIn(execution.runtime.store.dialect, type);
}

/** Parks the rows that hold the unique values which this one, or a new one, is about to get. */
async function makeRoom(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey | undefined,
  values: Values,
  groups: readonly Shiftable[],
): Promise<void> {
  for (const group of groups) {
    const findRival = (): Promise<RowKey | undefined> => rivalIn(unit, type, group, key, values);
    const rival = await findRival();
    if (!rival) continue;
    const row = { type, key: rival };
    const [best] = group.spare as [Column];
    if (group.isSure)
      await park(unit, row, best, () => assignUnchecked(unit, row, new Map([[best, standIn(best)]])));
    else if (!(await tryToPark(unit, row, group.spare, findRival))) continue;

    const { displaced } = parkings.get(unit)!;
    const id = key && identity(type, key);
    if (id) displaced.set(id, [...(displaced.get(id) ?? []), identity(type, rival)]);
  }
}

export function hasParked(unit: UnitOfWork): boolean {
  return parkings.has(unit);
}

/** Gives a row that is about to be written its true values, if it is parked. */
export async function unpark(unit: UnitOfWork, type: StoredType, key: RowKey): Promise<void> {
  const parked = parkings.get(unit)?.rows.get(identity(type, key));
  if (!parked) return;
  await makeRoom(unit, type, key, parked.values, groupsOf(unit, type));
  await bringBack(unit, parked);
}

async function park(
  unit: UnitOfWork,
  row: RowName,
  column: Column,
  vacate: () => Promise<void>,
): Promise<void> {
  const [value] = (await readColumns(unit, row.type, row.key, [column]))!;
  await vacate();
  const { rows } = parkings.get(unit) ?? startParking(unit);
  const id = identity(row.type, row.key);
  if (!rows.has(id)) rows.set(id, { ...row, values: new Map() });
  const { values } = rows.get(id)!;
  if (!values.has(column)) values.set(column, value);
}

/** Keeps the first stand-in that the table takes, and that frees the wanted value. Gives whether there was one. */
async function tryToPark(
  unit: UnitOfWork,
  row: RowName,
  columns: readonly Column[],
  findRival: () => Promise<RowKey | undefined>,
): Promise<boolean> {
  for (const column of columns) {
    for (const value of standInsToTry(column)) {
      async function vacate(): Promise<void> {
        await assignUnchecked(unit, row, new Map([[column, value]]));
        if (await findRival()) throw taken(row.type, []);
      }
      try {
        await park(unit, row, column, () => unit.transaction.savepoint(vacate));
        return true;
      } catch (error) {
        // An expression can fail on a stand-in in any way. These two say nothing about the stand-in.
        if (error instanceof EngineError && ["UNAVAILABLE", "LIMIT_EXCEEDED"].includes(error.code))
          throw error;
      }
    }
  }
  return false;
}

/** What is still parked when the root field is done goes back, or else the index refuses it. */
function startParking(unit: UnitOfWork): Parking {
  const parking: Parking = { rows: new Map(), displaced: new Map() };
  parkings.set(unit, parking);
  unit.afterField.addFirst("unpark", async () => {
    for (const parked of parking.rows.values()) await bringBack(unit, parked);
    parkings.delete(unit);
  });
  return parking;
}

async function bringBack(unit: UnitOfWork, parked: Parked): Promise<void> {
  if (parkings.get(unit)!.rows.delete(identity(parked.type, parked.key)))
    await assignUnchecked(unit, parked, parked.values);
}

/** A stand-in need not pass the table's checks. */
async function assignUnchecked(unit: UnitOfWork, { type, key }: RowName, values: Values): Promise<void> {
  const ignoreChecks =
    type.checks.length > 0 ? unit.execution.runtime.store.dialect.own?.ignoreChecks : undefined;
  if (ignoreChecks) await unit.transaction.run(ignoreChecks(true));
  try {
    await assign(unit, type, [key], values);
  } finally {
    if (ignoreChecks) await unit.transaction.run(ignoreChecks(false));
  }
}
