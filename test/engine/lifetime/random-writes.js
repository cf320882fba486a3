import { codesOf, keysOf } from "./design.js";
import { live, need, ownerNamed, remove, restore, revise } from "./naive-world.js";

const text = JSON.stringify;

function liveOwner(world, id) {
  const owner = ownerNamed(world, id);
  need(owner && !owner.deleted);
  return owner;
}

function liveItem(world, id) {
  const item = live(world.items).find((each) => each.id === id);
  need(item);
  return item;
}

function addOwner(world, id, code) {
  const owner = { id, code, deleted: 0, revisions: [] };
  world.owners.push(owner);
  revise(world, owner, "CREATE");
}

const change = (world, row, values) => revise(world, Object.assign(row, values), "UPDATE");

/** A mutation field, and what it does to the naive world. */
export function randomWrite({ design, owners, items }, family, { pick, below, oneIn }) {
  const anyKey = () => pick(keysOf(design, family));
  const [key, other] = [0, 1].map(() => (owners.length > 0 && oneIn(2) ? pick(owners).id : anyKey()));
  const [id, otherId] = [0, 1].map(() => (items.length > 0 ? pick(items).id : 1));
  const [code, place, force] = [pick(codesOf(design)), 1 + below(9), oneIn(3)];
  const values = `id: ${text(key)}, code: ${text(code)}`;
  const removal = (type, soft, named, find) => [
    `delete${type}(input: { id: ${text(named)} } ${soft && force ? "force: true" : ""}) { id }`,
    (world) => {
      const row = find(world);
      if (row && (!row.deleted || force)) remove(world, row, force);
    },
  ];
  const revival = (type, named, find) => [
    `restore${type}(input: { id: ${text(named)} }) { id }`,
    (world) => (need(find(world)), restore(world, find(world))),
  ];
  const [theOwner, theItem] = [
    (world) => ownerNamed(world, key),
    (world) => world.items.find((item) => item.id === id),
  ];
  const codeOf = (named) => ownerNamed({ design, owners }, named)?.code ?? null;
  const placeOf = (named) => items.find((item) => item.id === named)?.place ?? place;

  const createItem = [
    `createItem(input: { place: ${place}, owner: { connect: ${text(key)} } ${force ? `note: { by: { connect: ${text(other)} } }` : ""} }) { id }`,
    (world) => {
      const by = force && liveOwner(world, other);
      const item = {
        id: ++world.lastItem,
        place,
        owner: liveOwner(world, key),
        note: by && { by, id: by.id },
        deleted: 0,
        revisions: [],
      };
      world.items.push(item);
      revise(world, item, "CREATE");
    },
  ];
  const like = (connects) => [
    `updateOwner(input: { id: ${text(key)}, likes: { ${connects ? "connect" : "disconnect"}: ${id} } }) { id }`,
    (world) => {
      const [fan, item] = [liveOwner(world, key), connects ? liveItem(world, id) : theItem(world)];
      const link = world.likes.find((each) => each.fan === fan && each.item === item);
      change(world, fan, {});
      if (connects) return link ? (link.deleted = 0) : world.likes.push({ fan, item, deleted: 0 });
      if (!link || link.deleted || item.deleted) return;
      if (design.softLike) link.deleted = ++world.deletes;
      else world.likes = world.likes.filter((each) => each !== link);
    },
  ];

  return pick([
    [`createOwner(input: { ${values} }) { id }`, (world) => addOwner(world, key, code)],
    [
      `upsertOwner(input: { ${values} }) { id }`,
      (world) =>
        theOwner(world) ? change(world, liveOwner(world, key), { code }) : addOwner(world, key, code),
    ],
    [
      `updateOwner(inputs: [{ id: ${text(key)}, code: ${text(codeOf(other))} }, { id: ${text(other)}, code: ${text(codeOf(key))} }]) { id }`,
      (world) => {
        change(world, liveOwner(world, key), { code: codeOf(other) });
        change(world, liveOwner(world, other), { code: codeOf(key) });
      },
    ],
    createItem,
    createItem,
    [
      `updateItem(inputs: [{ id: ${id}, place: ${placeOf(otherId)} }, { id: ${otherId}, place: ${force ? place : placeOf(id)} }]) { id }`,
      (world) => {
        change(world, liveItem(world, id), { place: placeOf(otherId) });
        change(world, liveItem(world, otherId), { place: force ? place : placeOf(id) });
      },
    ],
    [
      `updateManyItem(where: { place: { gte: ${place} } }, set: { place_add: ${force ? -1 : 1} }) { affected }`,
      (world) => {
        for (const item of live(world.items).filter((each) => each.place >= place))
          change(world, item, { place: item.place + (force ? -1 : 1) });
      },
    ],
    [
      `updateItem(input: { id: ${id}, owner: { connect: ${text(key)} } }) { id }`,
      (world) => change(world, liveItem(world, id), { owner: liveOwner(world, key) }),
    ],
    like(true),
    like(true),
    like(false),
    removal("Owner", design.softOwner, key, theOwner),
    removal("Item", design.softItem, id, theItem),
    ...(design.softOwner ? [revival("Owner", key, theOwner)] : []),
    ...(design.softItem ? [revival("Item", id, theItem)] : []),
  ]);
}
