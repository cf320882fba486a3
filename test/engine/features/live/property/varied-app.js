// One schema with the kinds of key, scalar and relation that the random ones lack, and random operations on it.

const UUIDS = ["a", "b", "c"].map((digit) => `${digit.repeat(8)}-0000-4000-8000-00000000000${digit}`);
const quoted = (texts) => texts.map((text) => JSON.stringify(text));

const VALUES = {
  uuid: quoted(UUIDS.flatMap((uuid) => [uuid, uuid.toUpperCase()])),
  decimal: quoted(["1.5", "1.50", "2", "2.0", "10"]),
  big: quoted(["9007199254740992", "9007199254740993", "-3"]),
  int: [1, 2, 3],
  code: quoted(["a", "b", "B", "é", "\u{1F600}", "\uFFFD"]),
  ratio: [0.1, 0.30000000000000004, 0.3, 1e300, -0.5],
  level: ["LOW", "MID", "HIGH"],
  opens: quoted(["09:00:00", "09:00:00.5", "23:59:59"]),
  day: quoted(["2024-02-29", "0999-01-01", "2025-01-01"]),
};

const IS_MINE = '{ seats: { person: { id: { eq: "$auth.sub" } } } }';
const IS_VISIBLE = "{ or: [{ mine: { eq: true } }, { level: { eq: HIGH } }] }";
const SCHEMA = `
  enum Level { LOW MID HIGH }
  interface Item { id: Int!  level: Level }
  type Place @embedded { floor: Int  host: Person }
  type Person @softDelete @allow(role: "user", to: [ALL]) {
    id: UUID!  code: String @unique @search  ratio: Float  opens: Time  day: LocalDate  tags: [Int!]  extra: JSON
    boss: Person @relation(name: "boss")  staff: [Person!]! @relation(name: "boss")
    badge: Badge  seats: [Seat!]!  teams: [Team!]! @relation(through: "Seat")
    isMe: Boolean! @matches(where: { id: { eq: "$auth.sub" } })
    isBelow: Boolean! @matches(where: { boss_deep: { id: { eq: "$auth.sub" } } })
  }
  type Team @softDelete @history @allow(role: "user", to: [ALL], where: ${IS_VISIBLE}) {
    id: Decimal!  level: Level  place: Place  seats: [Seat!]!  people: [Person!]! @relation(through: "Seat")
    badges: [Badge!]!  item: Item
    mine: Boolean! @matches(where: ${IS_MINE})
  }
  type Seat @softDelete @allow(role: "user", to: [ALL], where: { team: ${IS_VISIBLE} }) {
    person: Person! @id @onDelete(action: CASCADE)  team: Team! @id @onDelete(action: CASCADE)  level: Level
  }
  type Badge @allow(role: "user", to: [ALL], where: { teams: ${IS_MINE} }) {
    id: BigInt!  big: BigInt  owner: Person  teams: [Team!]!
  }
  type Song implements Item @softDelete @allow(role: "user", to: [ALL]) { id: Int!  level: Level }
  type Film implements Item @allow(role: "user", to: [ALL], where: { level: { ne: MID } }) { id: Int!  level: Level }`;

/** For each type: its key, its scalars with their kinds of value, and its relations. A list is in brackets. */
const TYPES = {
  Person: {
    key: "uuid",
    scalars: { code: "code", ratio: "ratio", opens: "opens", day: "day" },
    flags: ["isMe", "isBelow"],
    relations: { boss: "Person", staff: ["Person"], badge: "Badge", teams: ["Team"], seats: ["Seat"] },
  },
  Team: {
    key: "decimal",
    scalars: { level: "level" },
    flags: ["mine"],
    relations: { people: ["Person"], badges: ["Badge"], seats: ["Seat"] },
  },
  Seat: { scalars: { level: "level" }, relations: { person: "Person", team: "Team" } },
  Badge: { key: "big", scalars: { big: "big" }, relations: { owner: "Person", teams: ["Team"] } },
  Song: { key: "int", scalars: { level: "level" }, relations: {} },
  Film: { key: "int", scalars: { level: "level" }, relations: {} },
};

export function variedApp({ below, oneIn, pick, some }) {
  const value = (kind) => pick(VALUES[kind]);
  const anyType = () => pick(["Person", "Person", "Team", "Team", ...Object.keys(TYPES)]);
  const fieldsOf = (type) =>
    Object.entries({ ...TYPES[type].scalars, ...(TYPES[type].key && { id: TYPES[type].key }) });
  const keyOf = (type) =>
    type === "Seat" ? `person: ${value("uuid")}, team: ${value("decimal")}` : `id: ${value(TYPES[type].key)}`;

  function filter(type, depth) {
    const { flags, relations } = TYPES[type];
    const [relation, target] = pick(Object.entries(relations)) ?? [];
    if (flags && oneIn(6)) return `{ ${pick(flags)}: { eq: ${!oneIn(3)} } }`;
    if (type === "Person" && oneIn(12)) return `{ tags: { hasSome: [${value("int")}] } }`;
    if (type === "Team" && oneIn(8))
      return pick([
        `{ place: { floor: { eq: ${value("int")} } } }`,
        `{ place: { host: ${filter("Person", 0)} } }`,
        `{ item: { ${pick(["Song", "Film"])}: ${filter("Song", 0)} } }`,
      ]);
    if (depth > 0 && oneIn(4))
      return `{ ${pick(["and", "or"])}: [${filter(type, depth - 1)}, ${filter(type, depth - 1)}] }`;
    if (depth > 0 && relation && oneIn(2))
      return `{ ${relation}${/boss|staff/.test(relation) && oneIn(3) ? "_deep" : ""}: ${filter(`${target}`, depth - 1)} }`;
    const [name, kind] = pick(fieldsOf(type));
    return `{ ${name}: { ${oneIn(5) ? `in: [${value(kind)}]` : `${pick(kind === "level" ? ["eq", "ne"] : ["eq", "eq", "gt", "lte"])}: ${value(kind)}`} } }`;
  }

  function args(type) {
    const ordered = pick([...fieldsOf(type).map(([name]) => name), ...(TYPES[type].flags ?? [])]);
    const parts = [
      oneIn(2) && `input: ${filter(type, 2)}`,
      oneIn(2) && `order: { ${ordered}: ${pick(["ASC", "DESC", "ASC_NULLS_FIRST", "DESC_NULLS_LAST"])} }`,
      oneIn(2) && `limit: ${below(2) + 1}`,
      type === "Person" && oneIn(10) && 'search: "b"',
    ].filter(Boolean);
    return parts.length > 0 ? `(${parts.join(", ")})` : "";
  }

  function selection(type, depth) {
    const { flags = [], relations } = TYPES[type];
    const more = {
      Person: ["tags", "extra"],
      Team: ["place { floor host { code } }", "item { id level }", "revisions { action }"],
    };
    const own = some([...fieldsOf(type).map(([name]) => name), ...flags, ...(more[type] ?? [])], 2);
    const related = (depth > 0 ? some(Object.entries(relations), 3) : []).map(
      ([name, target]) =>
        `${name}${Array.isArray(target) ? args(target[0]) : ""} ${selection(`${target}`, depth - 1)}`,
    );
    return `{ __typename ${[...own, ...related].join(" ")} }`;
  }

  function values(type, creating) {
    const own = some(Object.entries(TYPES[type].scalars), 2).map(
      ([name, kind]) => `${name}: ${oneIn(8) ? null : value(kind)}`,
    );
    const links = some(type === "Seat" ? [] : Object.entries(TYPES[type].relations), 3).map(
      ([name, target]) => {
        if (name === "seats") return "";
        const key = value(TYPES[`${target}`].key);
        if (creating || !oneIn(3)) return `${name}: { connect: ${key} }`;
        return `${name}: { ${Array.isArray(target) ? `${pick(["disconnect", "set"])}: [${key}]` : "disconnect: true"} }`;
      },
    );
    const more = {
      Person: [`tags: [${value("int")}]`, `extra: { n: ${below(3)} }`],
      Team: [
        `place: { floor: ${value("int")}, host: { connect: ${value("uuid")} } }`,
        `item: { ${pick(["Song", "Film"])}: { connect: ${value("int")} } }`,
      ],
    };
    return [...own, ...links, ...some(more[type] ?? [], 4)].join(" ");
  }

  function write() {
    const type = anyType();
    const isSoft = type !== "Badge" && type !== "Film";
    if (oneIn(10))
      return `delete${type}(input: { ${keyOf(type)} }${isSoft && oneIn(2) ? ", force: true" : ""})`;
    if (isSoft && oneIn(6)) return `restore${type}(input: { ${keyOf(type)} })`;
    if (oneIn(12))
      return `updatePerson(inputs: [{ ${keyOf("Person")} code: ${value("code")} }, { ${keyOf("Person")} code: ${value("code")} }])`;
    if (type !== "Seat" && oneIn(4)) return `upsert${type}(input: { ${keyOf(type)} ${values(type, true)} })`;
    return `update${type}(input: { ${keyOf(type)} ${values(type, false)} })`;
  }

  const mutation = () => `mutation { ${write()} { __typename } }`;
  const everyRow = Object.entries(TYPES).flatMap(([type, { key }]) =>
    (VALUES[key] ?? []).map((id) => `mutation { create${type}(input: { id: ${id} }) { id } }`),
  );
  return {
    schema: SCHEMA,
    callers: [{ roles: ["admin"] }, { sub: UUIDS[0] }, { sub: UUIDS[1].toUpperCase() }],
    firstWrites: () => [...everyRow, ...Array.from({ length: 30 }, mutation)],
    mutation,
    read() {
      const type = anyType();
      if (oneIn(4)) return `{ get${type}(${keyOf(type)}) ${selection(type, 2)} }`;
      return `{ read${type}${args(type)} ${selection(type, 2)} }`;
    },
  };
}
