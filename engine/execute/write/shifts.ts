import type { Column, StoredType, Unique } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import { memoize } from "../../base/memoize.ts";
import { identity } from "../context/changes.ts";
import type { UnitOfWork, Values } from "../context/unit-of-work.ts";
import { findKey, readColumns } from "./lookups.ts";
import { hasStandIn, standIn } from "./stand-in.ts";
import { assign } from "./tables.ts";

// Unique values must differ once a root field is done, but an index judges each statement. So the row that holds a
// wanted value is parked: it gets a stand-in until its own value is free again. The row that is being written always
// holds its true values, so its rules, hooks and history see no stand-in.

interface Row {
  readonly type: StoredType;
  readonly key: RowKey;
}

interface Parked extends Row {
  /** The true values of the columns that hold a stand-in. */
  readonly values: Values;
}

interface Parking {
  readonly rows: Map<string, Parked>;
  /** The rows that each row has displaced. */
  readonly displaced: Map<string, string[]>;
}

const parkings = new WeakMap<UnitOfWork, Parking>();

/** Each unique group that can be shifted, with the column that takes the stand-in: null is best, and a value next. */
const shiftable = memoize((type: StoredType) =>
  type.uniques.flatMap((unique): [Unique, Column][] => {
    const { fields, columns } = unique;
    // A one-to-one is moved by its relation.
    if (columns.some(({ computed }) => computed) || (fields.length === 1 && fields[0]!.kind === "relation"))
      return [];
    const cost = (column: Column): number =>
      Number(column.required) + 2 * Number(type.references.some((each) => each.columns.includes(column)));
    const [column] = columns
      .filter((each) => !type.key.columns.includes(each) && hasStandIn(each))
      .sort((a, b) => cost(a) - cost(b));
    return column ? [[unique, column]] : [];
  }),
);

/** Parks the rows that hold the unique values which this one, or a new one, is about to get. */
export async function makeRoom(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey | undefined,
  values: Values,
): Promise<void> {
  // Another program's triggers and constraints must not meet a stand-in.
  if (!unit.execution.runtime.store.dialect.own) return;
  for (const [unique, column] of shiftable(type)) {
    const rival = await rivalIn(unit, type, unique, key, values);
    if (!rival) continue;
    const { displaced } = await park(unit, { type, key: rival }, column);
    const id = key && identity(type, key);
    if (id) displaced.set(id, [...(displaced.get(id) ?? []), identity(type, rival)]);
  }
}

/** Runs a row's update with room made for its values, and then brings back the rows for which it has made room. */
export async function shifting(
  unit: UnitOfWork,
  row: Row,
  values: Values,
  write: () => Promise<void>,
): Promise<void> {
  const { type, key } = row;
  if (type.uniques.length === 0) return write();
  const parking = parkings.get(unit);
  const waiting = parking?.displaced.get(identity(type, key))?.splice(0) ?? [];
  await makeRoom(unit, type, key, values);
  await write();

  for (const parked of waiting.flatMap((id) => parking!.rows.get(id) ?? [])) {
    let isFree = true;
    for (const [unique] of shiftable(type))
      isFree &&= !(await rivalIn(unit, type, unique, parked.key, parked.values));
    if (isFree) await bringBack(unit, parked);
  }
}

export function hasParked(unit: UnitOfWork): boolean {
  return parkings.has(unit);
}

/** Gives a row that is about to be written its true values, if it is parked. */
export async function unpark(unit: UnitOfWork, type: StoredType, key: RowKey): Promise<void> {
  const parked = parkings.get(unit)?.rows.get(identity(type, key));
  if (!parked) return;
  await makeRoom(unit, type, key, parked.values);
  await bringBack(unit, parked);
}

async function rivalIn(
  unit: UnitOfWork,
  type: StoredType,
  unique: Unique,
  key: RowKey | undefined,
  values: Values,
): Promise<RowKey | undefined> {
  const { columns } = unique;
  if (!columns.some((column) => values.has(column))) return undefined;
  const isWhole = columns.every((column) => values.has(column));
  const held = key && !isWhole ? await readColumns(unit, type, key, columns) : undefined;
  const wanted = columns.map((column, at) =>
    values.has(column) ? values.get(column) : (held?.[at] ?? null),
  );
  const holder = wanted.includes(null) ? null : await findKey(unit, type, unique, wanted, "live", null);
  return holder && (!key || identity(type, holder) !== identity(type, key)) ? holder : undefined;
}

async function park(unit: UnitOfWork, { type, key }: Row, column: Column): Promise<Parking> {
  const parking = parkings.get(unit) ?? startParking(unit);
  const id = identity(type, key);
  const parked = parking.rows.get(id) ?? { type, key, values: new Map() };
  parking.rows.set(id, parked);
  if (!parked.values.has(column))
    parked.values.set(column, (await readColumns(unit, type, key, [column]))![0]);
  await assignUnchecked(unit, parked, new Map([[column, standIn(column)]]));
  return parking;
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
async function assignUnchecked(unit: UnitOfWork, { type, key }: Row, values: Values): Promise<void> {
  const ignoreChecks =
    type.checks.length > 0 ? unit.execution.runtime.store.dialect.own?.ignoreChecks : undefined;
  if (ignoreChecks) await unit.transaction.run(ignoreChecks(true));
  try {
    await assign(unit, type, [key], values);
  } finally {
    if (ignoreChecks) await unit.transaction.run(ignoreChecks(false));
  }
}
