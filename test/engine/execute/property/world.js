// A random schema with random rows, as plain data. A relation is a list of pairs of keys, so its sides cannot differ.

export const VALUES = {
  Int: [-2, 0, 1, 2, 10, 2_000_000_000],
  Float: [-1.5, 0, 0.25, 3, 1e6],
  String: ["", "a", "A", "ab", "b%", "a_b", "é", "É", "z'\"\\", "😀", "\uffff"],
  Boolean: [true, false],
  DateTime: [
    "1999-12-31T23:59:59.999Z",
    "2024-02-29T00:00:00.000Z",
    "2024-03-04T10:30:00.000Z",
    "2024-03-10T10:00:00.000Z",
  ],
  Decimal: ["-10.50", "-9.25", "0.10", "0.20", "9.00", "10.00"],
  BigInt: ["-9007199254740993", "2", "10", "9007199254740993"],
  Mood: ["CALM", "GLAD", "WILD"],
};

const KINDS = [
  { toMany: false, fromMany: true },
  { toMany: false, fromMany: true, required: true },
  { toMany: false, fromMany: false },
  { toMany: true, fromMany: true },
];

export function randomWorld(chance) {
  const types = ["Order", "Group", "Item"].slice(0, 1 + chance.below(3)).map((name) => ({
    name,
    keyScalar: chance.pick(["ID", "Int"]),
    values: Array.from({ length: 1 + chance.below(4) }, (_, index) => ({
      name: ["select", "constructor", "v2", "v3"][index],
      scalar: chance.pick(Object.keys(VALUES)),
      required: chance.oneIn(4),
      indexed: chance.oneIn(2),
    })),
    sides: [],
  }));

  const relations = Array.from({ length: 1 + chance.below(3) }, (_, index) => {
    const relation = {
      name: `r${index}`,
      from: chance.pick(types),
      to: chance.pick(types),
      ...chance.pick(KINDS),
    };
    const { name, from, to, toMany, fromMany, required = false } = relation;
    from.sides.push({ name, relation, near: 0, target: to, list: toMany, required, back: `${name}back` });
    to.sides.push({
      name: `${name}back`,
      relation,
      near: 1,
      target: from,
      list: fromMany,
      required: false,
      back: name,
    });
    return relation;
  });

  const world = { types, relations, rows: {}, pairs: {} };
  for (const type of types) {
    const count = 1 + chance.below(7);
    world.rows[type.name] = Array.from({ length: count }, (_, index) => ({
      id: keyOf(type, (index * 7) % 13),
      ...randomValues(chance, type),
    }));
  }
  for (const relation of relations) world.pairs[relation.name] = randomPairs(chance, world, relation);
  return world;
}

export function keyOf(type, number) {
  return type.keyScalar === "Int" ? number : `k${number}`;
}

export function randomValues(chance, type) {
  return Object.fromEntries(
    type.values.map(({ name, scalar, required }) => [
      name,
      !required && chance.oneIn(4) ? null : chance.pick(VALUES[scalar]),
    ]),
  );
}

function randomPairs(chance, { rows }, { from, to, toMany, fromMany, required }) {
  const free = rows[to.name].map(({ id }) => id);
  return rows[from.name].flatMap(({ id }) => {
    if (toMany) return chance.some(free, 3).map((other) => [id, other]);
    if (free.length === 0 || (!required && chance.oneIn(3))) return [];
    return [[id, fromMany ? chance.pick(free) : free.splice(chance.below(free.length), 1)[0]]];
  });
}

export function schemaOf({ types }) {
  const field = ({ name, scalar, required, indexed }) =>
    `${name}: ${scalar}${required ? "!" : ""}${indexed ? " @index" : ""}`;
  const side = ({ name, target, list, required, relation }) =>
    `${name}: ${list ? `[${target.name}!]!` : target.name}${required ? "!" : ""} @relation(name: "${relation.name}")`;
  const definitions = types.map(
    (type) =>
      `type ${type.name} { id: ${type.keyScalar}! ${[...type.values.map(field), ...type.sides.map(side)].join("  ")} }`,
  );
  return [...definitions, `enum Mood { ${VALUES.Mood.join(" ")} }`].join("\n");
}

export function dataOf(world) {
  const withRelations = (type, row) => {
    const entries = type.sides
      .filter(({ near }) => near === 0)
      .map((side) => {
        const keys = partnersOf(world, side, row).map(({ id }) => id);
        return [side.name, side.list ? keys : (keys[0] ?? null)];
      });
    return { ...row, ...Object.fromEntries(entries) };
  };
  return Object.fromEntries(
    world.types.map((type) => [type.name, world.rows[type.name].map((row) => withRelations(type, row))]),
  );
}

export function partnersOf({ rows, pairs }, { relation, near, target }, row) {
  const keys = pairs[relation.name].filter((pair) => pair[near] === row.id).map((pair) => pair[1 - near]);
  return rows[target.name].filter(({ id }) => keys.includes(id));
}
