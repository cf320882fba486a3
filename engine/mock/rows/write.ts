import { getNamedType, isNonNullType, type GraphQLObjectType } from "graphql";
import { EngineError } from "../../base/engine-error.ts";
import type { Entries } from "../../base/is-object.ts";
import { listedNoun, plain } from "../shape/names.ts";
import { OWNER } from "../shape/relations.ts";
import {
  admits,
  collectionOf,
  fieldNamed,
  fieldsOf,
  isLeaf,
  isToOne,
  keyOf,
  targetOf,
  type Field,
} from "../shape/types.ts";
import { timeAs } from "./filler.ts";
import type { Item } from "./item.ts";
import { givenList, leafOf, manyOf, oneOf, referredBy, viewerOf } from "./read.ts";
import type { Rows } from "./rows.ts";

// Writes that keep both sides of a relation in step.

const CREATED = /^(created|inserted)(at|on|date)?$/;
const UPDATED = /^(last)?(updated|modified)(at|on|date)?$/;

/** Adds a row with only its key and its times. `finishCreating` follows once its values are set. */
export function createRow(rows: Rows, type: GraphQLObjectType, key: unknown = rows.newKey(type)): Item {
  if (rows.find(type, key))
    throw new EngineError(
      "UNIQUE_VIOLATION",
      `A ${type.name} with the id ${JSON.stringify(key)} exists already.`,
    );
  const values: Record<string, unknown> = { ...stamps(rows, type, CREATED), ...stamps(rows, type, UPDATED) };
  const number = fieldNamed(type, "number");
  if (number && getNamedType(number.type).name === "Int")
    values[number.name] =
      rows.all(type).reduce((most, each) => Math.max(most, Number(leafOf(rows, each, number))), 0) + 1;
  return rows.put(type, {
    id: String(key),
    origin: "created",
    values: { ...values, [keyOf(type)!.name]: key },
  });
}

/** Makes the viewer the row's author, adds it to the root's list of such rows, and tells subscribers. */
export function finishCreating(rows: Rows, item: Item): Item {
  const viewer = viewerOf(rows);
  for (const field of fieldsOf(item.type)) {
    if (rows.current(item).given(field.name) !== undefined) continue;
    const isOwnerKey = isLeaf(field) && /id$/i.test(field.name) && OWNER.test(plain(field.name).slice(0, -2));
    if (viewer && isOwnerKey && !referredBy(item.type, field))
      rows.patch(item, { [field.name]: viewer.given(keyOf(viewer.type)!.name) });
    if (!isToOne(field)) continue;
    const isViewers =
      viewer && OWNER.test(plain(field.name)) && admits(rows.schema, targetOf(field), viewer.type);
    const other = isViewers ? viewer : oneOf(rows, item, field);
    if (other && keyOf(other.type)) setOne(rows, item, field, other);
  }
  for (const holder of viewer ? [rows.root, viewer] : [rows.root]) {
    for (const list of rows.world.relations.mainLists(holder.type, item.type))
      if (!rows.world.relations.inverse(holder.type, list, item.type))
        editList(rows, holder, list, item, true, false);
  }
  rows.changes.push({ action: "created", item: rows.current(item) });
  return rows.current(item);
}

export function finishUpdating(rows: Rows, item: Item): Item {
  const updated = rows.patch(item, stamps(rows, item.type, UPDATED));
  rows.changes.push({ action: "updated", item: updated });
  return updated;
}

/** Deletes a row, and the rows in its lists that cannot be without it. */
export function deleteRow(rows: Rows, item: Item): Item {
  const last = rows.current(item);
  const children = fieldsOf(item.type)
    .filter((list) => collectionOf(list.type))
    .flatMap((list) => {
      const needsParent = (type: GraphQLObjectType) => {
        const inverse = rows.world.relations.inverse(item.type, list, type);
        return inverse && isToOne(inverse) && isNonNullType(inverse.type);
      };
      return rows.typesInUse(targetOf(list)).some(needsParent)
        ? manyOf(rows, last, list).filter(({ type }) => needsParent(type))
        : [];
    });
  rows.put(item.type, { id: last.id, origin: last.origin, values: last.values, deleted: true });
  rows.changes.push({ action: "deleted", item: last });
  for (const child of children) if (rows.find(child.type, child.id)) deleteRow(rows, child);
  return last;
}

export function setOne(rows: Rows, item: Item, field: Field, other: Item | null): void {
  const before = oneOf(rows, rows.current(item), field);
  rows.patch(item, { [field.name]: other?.stored ?? null });
  for (const [side, isIn] of [
    [before, false],
    [other, true],
  ] as const) {
    const inverse = side && rows.world.relations.inverse(item.type, field, side.type);
    if (!inverse || (!isIn && (side.is(other) || !rows.find(side.type, side.id)))) continue;
    if (isToOne(inverse)) rows.patch(side, { [inverse.name]: isIn ? item.stored : null });
    else editList(rows, side, inverse, item, isIn, false);
  }
}

/** Puts a row into a list, or takes it out. */
export function setListed(rows: Rows, item: Item, list: Field, other: Item, isIn: boolean): void {
  const inverse = rows.world.relations.inverse(item.type, list, other.type);
  if (inverse && isToOne(inverse)) {
    if (isIn || item.is(oneOf(rows, rows.current(other), inverse)))
      setOne(rows, other, inverse, isIn ? item : null);
    return;
  }
  editList(rows, item, list, other, isIn, true);
  if (inverse) editList(rows, other, inverse, item, isIn, false);
}

export function setMany(rows: Rows, item: Item, list: Field, others: readonly Item[]): void {
  for (const before of manyOf(rows, rows.current(item), list))
    if (keyOf(before.type) && !others.some((other) => other.is(before)))
      setListed(rows, item, list, before, false);
  for (const other of others) if (keyOf(other.type)) setListed(rows, item, list, other, true);
  rows.patch(item, { [list.name]: others.map(({ stored }) => stored) });
}

/** A list that is not stored follows from the other side, so it is left so unless `always`. */
function editList(rows: Rows, holder: Item, list: Field, other: Item, isIn: boolean, always: boolean): void {
  const item = rows.current(holder);
  if (!always && givenList(item, list) === undefined) return;
  const before = manyOf(rows, item, list);
  if (isIn && before.some((each) => each.is(other))) return;
  const after = [...before.filter((each) => !each.is(other)), ...(isIn ? [other] : [])].map(
    ({ stored }) => stored,
  );
  const twins = fieldsOf(item.type).filter(
    (field) =>
      field === list ||
      (item.given(field.name) !== undefined &&
        !isLeaf(field) &&
        listedNoun(field.name) === listedNoun(list.name) &&
        collectionOf(field.type)),
  );
  rows.patch(item, Object.fromEntries(twins.map(({ name }) => [name, after])));
}

function stamps(rows: Rows, type: GraphQLObjectType, name: RegExp): Entries {
  const fields = fieldsOf(type).filter(
    (field) => isLeaf(field) && name.test(plain(field.name)) && getNamedType(field.type).name !== "Boolean",
  );
  return Object.fromEntries(
    fields.map((field) => [field.name, timeAs(getNamedType(field.type).name, rows.clock.now())]),
  );
}
