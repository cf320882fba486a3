// A design is a choice for each feature of one small schema: owners, their items, and which items they like.

export const CHOICES = {
  key: ["ID", "UUID", "Decimal", "Int"],
  code: ["String", "String @unique", "String @unique(ignoreCase: true)", "Decimal @unique"],
  owner: ["optional", "required", "cascade"],
  likes: ["plain", "through"],
  softOwner: [false, true],
  softItem: [false, true],
  softLike: [false, true],
  ownerHistory: [false, true],
  itemHistory: [false, true],
};

export function randomDesign({ pick }) {
  return lawful(Object.fromEntries(Object.entries(CHOICES).map(([name, choices]) => [name, pick(choices)])));
}

export function changedDesign(design, { pick }) {
  const name = pick(["key", "code", "owner", ...Object.keys(CHOICES)]);
  return lawful({ ...design, [name]: pick(CHOICES[name].filter((choice) => choice !== design[name])) });
}

/** A soft delete may only cascade into rows that can be restored. */
function lawful(design) {
  const softItem = design.softItem || (design.softOwner && design.owner === "cascade");
  const softLike = design.likes === "through" && (design.softLike || design.softOwner || softItem);
  return { ...design, softItem, softLike };
}

const OWNER = { optional: "Owner", required: "Owner!", cascade: "Owner! @onDelete(action: CASCADE)" };

export function schemaOf(design) {
  const marks = (soft, history) => `${soft ? "@softDelete" : ""} ${history ? "@history" : ""}`;
  const through = design.likes === "through";
  const like = `type Like ${marks(design.softLike)} {
    fan: Owner! @id @onDelete(action: CASCADE)  item: Item! @id @onDelete(action: CASCADE) }`;
  return `
    type Owner ${marks(design.softOwner, design.ownerHistory)} {
      id: ${design.key}! @id
      code: ${design.code}
      likes: [Item!]! @relation(name: "likes" ${through ? 'through: "Like"' : ""})
    }
    type Item ${marks(design.softItem, design.itemHistory)} @check(name: "placed", sql: "place > 0") {
      id: Int!
      place: Int! @unique
      owner: ${OWNER[design.owner]} @relation(name: "owner")
      note: Note
    }
    type Note @embedded { by: Owner }
    ${through ? like : ""}`;
}

const UUIDS = ["a", "b", "c"].map((letter) => `${letter}0000000-0000-4000-8000-00000000000f`);
const KEYS = {
  UUID: [...UUIDS, ...UUIDS.map((uuid) => uuid.toUpperCase())],
  Decimal: ["1", "1.0", "2.5", "2.50", "10", "-3"],
  Int: [1, 2, 10, -3],
};
const DECIMALS = ["7.5", "7.50", "-0.5", "10", "10.0"];

/** Text keys are those of one other scalar, the `family`, so that they often convert. */
export function keysOf({ key }, family) {
  return key === "ID" ? KEYS[family].map(String) : KEYS[key];
}

export function codesOf({ code }) {
  return [null, ...DECIMALS, ...(code.startsWith("String") ? ["ёж", "ЁЖ", "Maß", "MASS"] : [])];
}
