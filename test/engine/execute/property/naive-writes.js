// What the API's writes mean, on a world of plain data. A write that must fail throws.
import { chosen } from "./naive-reads.js";
import { partnersOf } from "./world.js";

export class Refused extends Error {}

const find = (world, type, id) => world.rows[type.name].find((row) => row.id === id);

function mustFind(world, type, id) {
  return find(world, type, id) ?? refuse(`no ${type.name} ${id}`);
}

function refuse(cause) {
  throw new Refused(cause);
}

function unpair({ pairs }, { relation }, gone) {
  pairs[relation.name] = pairs[relation.name].filter((pair) => !gone(pair));
}

function pair(world, side, id, other) {
  const [from, to] = side.near === 0 ? [id, other] : [other, id];
  const { name, toMany, fromMany } = side.relation;
  unpair(world, side, ([a, b]) => (a === from && (b === to || !toMany)) || (b === to && !fromMany));
  world.pairs[name].push([from, to]);
}

function remove(world, type, id) {
  world.rows[type.name] = world.rows[type.name].filter((row) => row.id !== id);
  // A required reference is left dangling, to be judged at the end: the row may be created again by then.
  for (const side of type.sides.filter(({ near, relation }) => near === 0 || !relation.required)) {
    unpair(world, side, (ends) => ends[side.near] === id);
  }
}

function writeSide(world, side, row, input) {
  const { target, near, list } = side;
  const connected = () => partnersOf(world, side, row).map(({ id }) => id);
  const items = (part) => (input[part] === undefined ? [] : list ? input[part] : [input[part]]);
  const part = (other) => unpair(world, side, (ends) => ends[near] === row.id && ends[1 - near] === other);
  const own = (id) =>
    (list ? connected().find((other) => other === id) : connected()[0]) ?? refuse("not connected");

  if (input.set) connected().forEach(part);
  for (const id of items("set")) pair(world, side, row.id, mustFind(world, target, id).id);
  for (const id of items("disconnect")) part(list ? id : connected()[0]);
  for (const id of items("delete").map(own)) {
    part(id);
    remove(world, target, id);
  }
  for (const id of items("connect")) pair(world, side, row.id, mustFind(world, target, id).id);
  for (const { where, create: fresh } of items("connectOrCreate"))
    pair(world, side, row.id, (find(world, target, where.id) ?? create(world, target, fresh)).id);
  for (const fresh of items("create")) pair(world, side, row.id, create(world, target, fresh).id);
  for (const changes of items("update")) update(world, target, find(world, target, own(changes.id)), changes);
}

function update(world, type, row, input) {
  for (const { name } of type.values) {
    if (Object.hasOwn(input, name)) row[name] = input[name];
    if (`${name}_add` in input) row[name] += input[`${name}_add`];
  }
  for (const side of type.sides) if (input[side.name]) writeSide(world, side, row, input[side.name]);
  return row;
}

function create(world, type, input) {
  if (find(world, type, input.id)) refuse("key taken");
  const row = { id: input.id, ...Object.fromEntries(type.values.map(({ name }) => [name, null])) };
  world.rows[type.name].push(row);
  return update(world, type, row, input);
}

const targets = (world, type, { where, limit }) =>
  chosen(world, type, world.rows[type.name], { input: where, limit });

const WRITES = {
  create: (world, type, { input }) => create(world, type, input),
  update: (world, type, { input }) => update(world, type, mustFind(world, type, input.id), input),
  delete: (world, type, { input }) => remove(world, type, input.id),
  upsert: (world, type, args) =>
    WRITES[find(world, type, args.input.id) ? "update" : "create"](world, type, args),
  updateMany: (world, type, args) =>
    targets(world, type, args).forEach((row) => update(world, type, row, args.set)),
  deleteMany: (world, type, args) => targets(world, type, args).forEach(({ id }) => remove(world, type, id)),
};

/** The world after one operation. Required relations are judged at its end. */
export function afterWrites(before, writes) {
  const world = { ...before, rows: structuredClone(before.rows), pairs: structuredClone(before.pairs) };
  for (const { verb, type, args } of writes) WRITES[verb](world, type, args);
  for (const type of world.types) {
    for (const side of type.sides.filter(({ required }) => required)) {
      if (world.rows[type.name].some((row) => partnersOf(world, side, row).length === 0))
        refuse(`${side.name} is empty`);
    }
  }
  return world;
}
