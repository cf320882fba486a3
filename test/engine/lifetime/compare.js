import * as assert from "uvu/assert";
import { identityOf, live } from "./naive-world.js";

/** Reads all that the engine holds, and asserts that it is what the naive world holds. */
export async function compare(api, { design, owners, items, likes }, steps) {
  const rows = (type, soft, history, value, fields) =>
    `read${type}${soft ? "(deleted: INCLUDE)" : ""} { id ${value} ${fields} ${soft ? "deletedAt" : ""} ${history ? `revisions { action data { ${value} } }` : ""} }`;
  const { readOwner, readItem } = await api.data(`{
    ${rows("Owner", design.softOwner, design.ownerHistory, "code", "likes { id }")}
    ${rows("Item", design.softItem, design.itemHistory, "place", "owner { id } note { by { id } }")} }`);

  const past = (revisions = []) => revisions.map(({ action, data }) => [action, Object.values(data)[0]]);
  // Nothing clears an embedded reference, which leads to whatever row has its key later on.
  const isDangling = (id) =>
    items.some((item) => item.id === id && item.note && !owners.includes(item.note.by));
  const found = {
    owners: readOwner.map((row) => [
      row.id,
      row.code,
      Boolean(row.deletedAt),
      row.likes.map(({ id }) => id),
      past(row.revisions),
    ]),
    items: readItem.map((row) => [
      ...[row.id, row.place, Boolean(row.deletedAt), row.owner?.id ?? null, past(row.revisions)],
      isDangling(row.id) ? null : (row.note?.by?.id ?? null),
    ]),
  };

  const inOrder = (a, b) => (identityOf(design.key, a.id) < identityOf(design.key, b.id) ? -1 : 1);
  const likedBy = (owner) =>
    live(items).filter((item) => live(likes).some((like) => like.fan === owner && like.item === item));
  const ownerOf = ({ owner }) => (owner && (!owner.deleted || design.owner !== "optional") ? owner.id : null);
  const expected = {
    owners: owners
      .toSorted(inOrder)
      .map((row) => [
        row.id,
        row.code,
        Boolean(row.deleted),
        likedBy(row).map(({ id }) => id),
        row.revisions,
      ]),
    items: items.map((row) => [
      ...[row.id, row.place, Boolean(row.deleted), ownerOf(row), row.revisions],
      row.note && live(owners).includes(row.note.by) ? row.note.by.id : null,
    ]),
  };
  assert.equal(
    found,
    expected,
    `${steps.join("\n")}\nFound ${JSON.stringify(found)}\nWanted ${JSON.stringify(expected)}`,
  );
}
