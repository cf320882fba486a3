// What the manual says, on plain arrays. Rows point at rows, and a row's `deleted` names the delete that took it.

export class Refused extends Error {}

export function need(condition) {
  if (!condition) throw new Refused();
}

export const emptyWorld = (design) => ({ design, owners: [], items: [], likes: [], lastItem: 0, deletes: 0 });
export const live = (rows) => rows.filter(({ deleted }) => !deleted);

/** The same for two spellings of one value. */
export function identityOf(type, value) {
  if (type.startsWith("Decimal")) return Number(value);
  return /UUID|ignoreCase/.test(type) ? value.toUpperCase() : value;
}

export function ownerNamed({ design, owners }, id) {
  return owners.find((owner) => identityOf(design.key, owner.id) === identityOf(design.key, id));
}

export function revise(world, row, action) {
  const isItem = "place" in row;
  if (world.design[isItem ? "itemHistory" : "ownerHistory"])
    row.revisions.push([action, isItem ? row.place : row.code]);
}

/** The world after a step, or undefined if the step is refused or breaks a rule. */
export function attempt(before, step) {
  const world = structuredClone(before);
  const differ = (values) => new Set(values).size === values.length;
  try {
    step(world);
    const { key, code, owner } = world.design;
    const codes = live(world.owners).flatMap((row) =>
      row.code === null ? [] : [identityOf(code, row.code)],
    );
    need(differ(world.owners.map(({ id }) => identityOf(key, id))));
    need(!code.includes("@unique") || differ(codes));
    need(differ(live(world.items).map(({ place }) => place)) && world.items.every(({ place }) => place > 0));
    need(
      owner === "optional" ||
        world.items.every((item) => item.owner && (item.deleted || !item.owner.deleted)),
    );
    need(
      world.design.likes === "plain" ||
        live(world.likes).every(({ fan, item }) => !fan.deleted && !item.deleted),
    );
    return world;
  } catch (error) {
    if (error instanceof Refused) return undefined;
    throw error;
  }
}

export function remove(world, row, force) {
  const { design } = world;
  const isItem = "place" in row;
  const held = isItem ? [] : world.items.filter(({ owner }) => owner === row);
  if (design.owner === "required") need(live(held).length === 0);
  const going = [row, ...(design.owner === "optional" ? [] : held)];
  const linksOf = (rows) => world.likes.filter(({ fan, item }) => rows.includes(fan) || rows.includes(item));

  if (design[isItem ? "softItem" : "softOwner"] && !force) {
    const rows = live(going);
    const deleted = ++world.deletes;
    for (const each of rows) revise(world, Object.assign(each, { deleted }), "DELETE");
    if (design.likes === "through") for (const like of live(linksOf(rows))) like.deleted = deleted;
    return;
  }
  for (const item of held) {
    item.owner = null;
    if (!item.deleted) revise(world, item, "UPDATE");
  }
  const gone = [...going, ...linksOf(going)];
  for (const name of ["owners", "items", "likes"])
    world[name] = world[name].filter((each) => !gone.includes(each));
}

export function restore(world, row) {
  const { deleted } = row;
  if (!deleted) return;
  const held = world.design.owner === "cascade" ? world.items.filter(({ owner }) => owner === row) : [];
  const rows = [row, ...held.filter((item) => item.deleted === deleted)];
  for (const each of rows) revise(world, Object.assign(each, { deleted: 0 }), "RESTORE");
  // A link whose other end has been deleted since comes back with that end.
  for (const like of world.likes) {
    if (like.deleted !== deleted || !(rows.includes(like.fan) || rows.includes(like.item))) continue;
    const other = like.fan.deleted || like.item.deleted;
    like.deleted = other === deleted ? 0 : other;
  }
}

function converted(value, scalar) {
  const text = String(value);
  if (scalar === "ID" || scalar === "String") return text;
  if (scalar === "UUID") return text.length === 36 ? text : undefined;
  if (scalar === "Decimal") return Number.isNaN(Number(text)) ? undefined : text;
  return Number.isInteger(Number(text)) ? Number(text) : undefined;
}

/** With the loss of data allowed. */
export function migrate(world, design) {
  const { owners, items } = world;
  const must = (value) => (need(value !== undefined), value);
  const [scalar] = design.code.split(" ");
  for (const owner of owners) {
    owner.id = must(converted(owner.id, design.key));
    owner.code &&= must(converted(owner.code, scalar));
    owner.revisions = design.ownerHistory
      ? owner.revisions.map(([action, code]) => [action, (code && converted(code, scalar)) ?? null])
      : [];
    if (!design.softOwner) owner.deleted = 0;
  }
  for (const item of items) {
    if (item.note) item.note.id = must(converted(item.note.id, design.key));
    if (!design.itemHistory) item.revisions = [];
    if (!design.softItem) item.deleted = 0;
  }
  if (design.likes === "plain") world.likes = live(world.likes);
  if (!design.softLike) for (const like of world.likes) like.deleted = 0;
  world.design = design;
}
