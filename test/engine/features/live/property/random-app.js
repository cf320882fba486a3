// A random schema with rules, and random operations on it. Values are few, so that writes and filters often meet.

const TYPES = ["A", "B", "C"];
const IDS = ["k0", "k1", "k2", "k3", "k4"];
export const CALLERS = [{ roles: ["admin"] }, { sub: "k0", n: 1 }, { sub: "k1", n: 2 }, { sub: "k2", n: 0 }];

const VALUES = {
  id: IDS.map((id) => `"${id}"`),
  n: [0, 1, 2, 3],
  word: ['"k0"', '"k1"', '"K1"', '"straße"', '"STRASSE"', `"${"long ".repeat(50)}"`],
  on: [true, false],
  price: ['"1.5"', '"1.50"', '"2"', '"10"'],
  at: ['"2024-01-01T00:00:00Z"', '"2024-01-01T01:00:00+01:00"', '"2025-06-01T12:00:00.5Z"'],
  twice: [0, 2, 4],
};
const WRITTEN = ["n", "word", "on", "price", "at"];
const CLAIMS = { id: '"$auth.sub"', word: '"$auth.sub"', n: '"$auth.n"' };

export function randomApp(chance) {
  const { below, oneIn, pick, some, upTo } = chance;
  const fields = { A: [], B: [], C: [] };
  const soft = some(TYPES, 3);
  const history = some(TYPES, 4);
  for (let index = 0; index < 5; index++) {
    const [from, to, linked] = [pick(TYPES), pick(TYPES), oneIn(4)];
    const relation = `@relation(name: "r${index}")`;
    const action =
      linked || soft.includes(from) !== soft.includes(to) ? "" : pick(["", "@onDelete(action: CASCADE)"]);
    fields[from].push({ name: `to${index}`, type: to, list: linked, marks: `${relation} ${action}` });
    fields[to].push({ name: `of${index}`, type: from, list: true, marks: relation });
  }

  function test(inRule) {
    const name = pick(["id", "id", ...Object.keys(VALUES)]);
    const value = () => (inRule && CLAIMS[name] && !oneIn(4) ? CLAIMS[name] : pick(VALUES[name]));
    if (name === "on") return `on: { eq: ${value()} }`;
    if (name !== "id" && oneIn(8)) return `${name}: { isNull: ${oneIn(2)} }`;
    if (name === "word" && oneIn(3))
      return `word: { ${pick(["eq", "gt", "startsWith"])}: ${value()}, ignoreCase: true }`;
    if (oneIn(6)) return `${name}: { ${pick(["in", "in", "notIn", "between"])}: [${value()}, ${value()}] }`;
    return `${name}: { ${pick(["eq", "eq", "eq", "eq", "ne", "gt", "lte"])}: ${value()} }`;
  }

  function filter(type, depth, inRule = false) {
    const field = fields[type].length > 0 && pick(fields[type]);
    const inner = (of = type) => filter(of, depth - 1, inRule);
    if (depth === 0 || oneIn(4)) return `{ ${test(inRule)} }`;
    if (!field || oneIn(3))
      return oneIn(6) ? `{ not: ${inner()} }` : `{ ${pick(["and", "and", "or"])}: [${inner()}, ${inner()}] }`;
    if (field.list && oneIn(8)) return `{ ${field.name}_count: { gt: ${below(2)} } }`;
    const suffix =
      field.type === type && oneIn(4) ? "_deep" : field.list && oneIn(4) ? pick(["_every", "_none"]) : "";
    return `{ ${field.name}${suffix}: ${inner(field.type)} }`;
  }

  function order(type) {
    const field = fields[type].length > 0 && oneIn(4) && pick(fields[type]);
    const direction = pick(["ASC", "DESC"]);
    if (!field) return `{ ${pick(Object.keys(VALUES))}: ${direction} }`;
    return field.list
      ? `{ ${field.name}_aggregate: { count: ${direction} } }`
      : `{ ${field.name}: { n: ${direction} } }`;
  }

  function args(type, count) {
    const parts = [
      !oneIn(3) && `input: ${filter(type, 2)}`,
      count && oneIn(2) && `order: ${order(type)}`,
      count && oneIn(2) && `${count}: ${below(3) + 1}`,
      count === "limit" && oneIn(6) && "offset: 1",
      oneIn(12) && 'search: "k1"',
      soft.includes(type) && oneIn(6) && `deleted: ${pick(["INCLUDE", "ONLY"])}`,
    ].filter(Boolean);
    return parts.length > 0 ? `(${parts.join(", ")})` : "";
  }

  function many(type, depth, name) {
    if (oneIn(6))
      return `${name("aggregate")}${args(type)} { count ${pick(["", "sum { n }", "max { at }"])} }`;
    if (oneIn(6))
      return `${name("page")}${args(type, pick(["first", "first", "last"]))} { nodes ${selection(type, depth)} ${pick(["", "totalCount", "pageInfo { hasNextPage }"])} }`;
    const one = fields[type].find(({ list }) => !list);
    if (one && oneIn(8))
      return `${name("group")}(by: [{ ${one.name}: VALUE }]) { count key { ${one.name} ${selection(one.type, 0)} } }`;
    return `${name("read")}${args(type, "limit")} ${selection(type, depth)}`;
  }

  function selection(type, depth) {
    const relations = (depth > 0 ? some(fields[type], 3) : []).map(({ name, type: target, list }) => {
      const field = target === type && oneIn(4) ? `${name}_deep` : name;
      if (!list && field === name) return `${name} ${selection(target, depth - 1)}`;
      return many(target, depth - 1, (verb) => (verb === "read" ? field : `${field}_${verb}`));
    });
    const past = history.includes(type) && oneIn(4) ? "revisions { action }" : "";
    return `{ ${pick(["id", "__typename"])} ${some([...Object.keys(VALUES), "note"], 4).join(" ")} ${past} ${relations.join(" ")} }`;
  }

  function values(type, odds, creating) {
    const own = some(WRITTEN, odds).map((name) => `${name}: ${oneIn(8) ? null : pick(VALUES[name])}`);
    const links = some(fields[type], odds + 1).map(({ name, list }) => {
      const id = pick(VALUES.id);
      if (creating || !oneIn(3)) return `${name}: { connect: ${list ? `[${id}]` : id} }`;
      return `${name}: { disconnect: ${list ? `[${id}]` : true} }`;
    });
    return [...own, ...(creating === "bare" ? [] : links), oneIn(6) ? `note: "n${below(3)}"` : ""].join(" ");
  }

  function write() {
    const [type, id] = [pick(TYPES), pick(VALUES.id)];
    if (oneIn(8))
      return `delete${type}(input: { id: ${id} }${soft.includes(type) && oneIn(3) ? ", force: true" : ""}) { id }`;
    if (soft.includes(type) && oneIn(8)) return `restore${type}(input: { id: ${id} }) { id }`;
    if (oneIn(10))
      return `updateMany${type}(where: { ${test(false)} }, input: { n: ${below(4)} }) { affected }`;
    if (oneIn(4)) return `upsert${type}(input: { id: ${id} ${values(type, 2, true)} }) { id }`;
    return `update${type}(input: { id: ${id} ${values(type, 4, false)} }) { id }`;
  }

  const rule = (type) =>
    `@allow(role: "user", to: [ALL]${oneIn(4) ? "" : `, where: ${filter(type, 3, true)}`})`;
  const declare = (type) => `
    type ${type} ${soft.includes(type) ? "@softDelete" : ""} ${history.includes(type) ? "@history" : ""} ${rule(type)} ${oneIn(3) ? rule(type) : ""} {
      id: ID!  n: Int  word: String @search  on: Boolean  price: Decimal  at: DateTime
      twice: Int @computed(sql: "n * 2")
      note: String ${history.includes(type) ? "" : `@allow(role: "user", to: [READ], where: ${filter(type, 1, true)})`}
      ${fields[type].map(({ name, type: to, list, marks }) => `${name}: ${list ? `[${to}!]!` : to} ${marks}`).join("\n      ")}
    }`;

  const everyRow = (make) => TYPES.flatMap((type) => VALUES.id.slice(0, 4).map((id) => make(type, id)));
  const together = (writes) => `mutation { ${writes.map((each, index) => `w${index}: ${each}`).join(" ")} }`;
  return {
    schema: TYPES.map(declare).join(""),
    firstWrites: () => [
      together(
        everyRow((type, id) => `create${type}(input: { id: ${id} ${values(type, 1, "bare")} }) { id }`),
      ),
      ...everyRow((type, id) =>
        together([
          `update${type}(input: { id: ${id} ${values(type, 1, true).replace(/null|k4/g, (odd) => (odd === "k4" ? "k0" : odd))} }) { id }`,
        ]),
      ),
    ],
    mutation: () => together([write(), ...(oneIn(3) ? upTo(2, write) : [])]),
    /** The selection of a query or of a live query. */
    read() {
      const type = pick(TYPES);
      if (oneIn(4)) return `{ get${type}(id: ${pick(VALUES.id)}) ${selection(type, 2)} }`;
      return `{ ${many(type, 2, (verb) => verb + type)} }`;
    },
    event() {
      const type = pick(TYPES.slice(0, 2));
      return `subscription { ${pick(["updated", "updated", "created", "deleted"])}${type}(input: ${filter(type, 2)}) { id n } }`;
    },
  };
}
