import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

// For random rules, rows and reads, a caller's answer must not depend on the rows that they may not read.
// ACCESS_RUNS and ACCESS_SEED give a longer or another run.

const TYPES = {
  Team: { one: { lead: "Task" }, many: { tasks: "Task" } },
  Task: { one: { team: "Team", parent: "Task" }, many: { tags: "Tag", children: "Task" } },
  Tag: { one: {}, many: { tasks: "Task" } },
};
const NAMES = Object.keys(TYPES);
const IDS = ["a", "b", "c", "d", "e"];
const CALLER = { sub: "me", limit: 2, friends: ["me", "pal"] };

const schemaWith = (rules) => {
  const head = (type) =>
    `type ${type} implements Ranked ${rules[type].map((where) => `@allow(role: "user", to: [READ], where: ${where})`).join(" ")}
     { id: ID!  owner: String  rank: Int  text: String @search`;
  return `
    interface Ranked { id: ID!  rank: Int }
    ${head("Team")}  lead: Task @relation(name: "lead")  tasks: [Task!]! @relation(name: "team") }
    ${head("Task")}  team: Team @relation(name: "team")  parent: Task  children: [Task!]!  tags: [Tag!]! }
    ${head("Tag")}  tasks: [Task!]! }`;
};

const among = (choices) => fc.constantFrom(...choices);
const maybe = (choices) => among([null, ...choices]);
const recordOf = (keys, make) => fc.record(Object.fromEntries(keys.map((key) => [key, make(key)])));
const text = (strings, ...parts) => fc.tuple(...parts).map((values) => String.raw(strings, ...values));
const over = (relations, make) =>
  Object.entries(relations).map(([name, target]) => make(fc.constant(name), target));

function rule(type) {
  const own = among([
    `{ owner: { eq: "$auth.sub" } }`,
    `{ owner: { in: "$auth.friends" } }`,
    `{ rank: { lt: "$auth.limit" } }`,
    `{ not: { rank: { in: [1, 2] } } }`,
    `{ owner: { ne: "$auth.absent" } }`,
  ]);
  const related = over({ ...TYPES[type].one, ...TYPES[type].many }, (name) => text`{ ${name}: ${own} }`);
  return fc.oneof(own, fc.oneof(...related));
}

function filter(type, depth) {
  const plain = fc.oneof(
    text`{ rank: { ${among(["eq", "gt", "ne"])}: ${fc.nat(3)} } }`,
    text`{ id: { eq: "${among(IDS)}" } }`,
    among(["{}"]),
  );
  if (depth === 0) return plain;
  const { one, many } = TYPES[type];
  return fc.oneof(
    plain,
    text`{ not: ${filter(type, depth - 1)} }`,
    ...over(one, (name, target) =>
      fc.oneof(
        text`{ ${name}: ${filter(target, depth - 1)} }`,
        text`{ ${name}_isNull: true }`,
        text`{ ${name}: null }`,
      ),
    ),
    ...over(
      many,
      (name, target) => text`{ ${name}${among(["", "_every", "_none"])}: ${filter(target, depth - 1)} }`,
    ),
    ...over(many, (name) => text`{ ${name}_count: { gt: ${fc.nat(1)} } }`),
  );
}

function order(type) {
  const { one, many } = TYPES[type];
  return fc.oneof(
    among(["{ rank: DESC }"]),
    ...over(one, (name) => text`{ ${name}: { ${among(["id", "rank"])}: ASC } }`),
    ...over(
      many,
      (name) => text`{ ${name}_aggregate: ${among(["{ count: DESC }", "{ sum: { rank: ASC } }"])} }`,
    ),
  );
}

/** A list, a page, totals or groups. `nameOf` gives the field's name for each. */
function read(type, nameOf, depth) {
  const input = text`input: ${filter(type, 2)}`;
  const args = text`${input}, order: ${order(type)}${among(["", "", ', search: "red"'])}`;
  const row = selection(type, depth);
  const by = among([
    ["rank", "rank"],
    ...Object.keys(TYPES[type].one).map((name) => [name, `${name} { id }`]),
  ]);
  return fc.oneof(
    text`${nameOf("read")}(${args}${among(["", ", limit: 2, offset: 1"])}) ${row}`,
    text`${nameOf("page")}(${args}, ${among(["first", "last"])}: 2) { totalCount pageInfo { hasNextPage hasPreviousPage } edges { cursor node ${row} } }`,
    text`${nameOf("aggregate")}(${input}) { count sum { rank } max { rank } }`,
    by.chain(
      ([name, key]) =>
        text`${nameOf("group")}(${input}, by: { ${among([name])}: VALUE }) { count key { ${among([key])} } }`,
    ),
  );
}

const selections = new Map();
function selection(type, depth) {
  if (depth === 0) return among(["{ id rank }"]);
  const { one, many } = TYPES[type];
  const make = () =>
    text`{ id ${fc.oneof(
      ...over(one, (name, target) => text`${name} ${selection(target, depth - 1)}`),
      ...over(many, (name, target) =>
        read(target, (verb) => text`${name}${among([verb === "read" ? "" : `_${verb}`])}`, depth - 1),
      ),
    )} }`;
  return selections.get(type + depth) ?? selections.set(type + depth, make()).get(type + depth);
}

const operation = fc.oneof(
  ...NAMES.map((type) => text`{ ${read(type, (verb) => among([verb + type]), 2)} }`),
  fc.oneof(
    ...NAMES.map((type) => text`{ get${among([type])}(id: "${among(IDS)}") ${selection(type, 2)} }`),
    among(["{ readRanked(order: { rank: ASC }, limit: 4) { __typename id } aggregateRanked { count } }"]),
  ),
);

const world = recordOf(NAMES, (type) =>
  fc.tuple(
    ...IDS.map((id) =>
      fc.record({
        id: among([id]),
        owner: maybe(["me", "pal", "stranger"]),
        rank: maybe([0, 1, 2, 3]),
        text: among(["red", "green"]),
        ...Object.fromEntries(Object.keys(TYPES[type].one).map((name) => [name, maybe(IDS)])),
        ...(type === "Task" && { tags: fc.subarray(IDS) }),
      }),
    ),
  ),
);

/** The rows that the caller can read, and no trace of any other. */
function onlyVisible(rows, visible) {
  const trimmed = (type, row) => ({
    ...row,
    ...Object.fromEntries(
      Object.entries(TYPES[type].one).map(([name, target]) => [
        name,
        visible[target].includes(row[name]) ? row[name] : null,
      ]),
    ),
    ...(row.tags && { tags: row.tags.filter((id) => visible.Tag.includes(id)) }),
  });
  return Object.fromEntries(
    NAMES.map((type) => [
      type,
      rows[type].filter(({ id }) => visible[type].includes(id)).map((row) => trimmed(type, row)),
    ]),
  );
}

// A rule may read hidden rows, so changing those could change what is hidden. The answer is therefore compared
// with that of an engine without rules, from which the hidden rows are gone: a change that leaves nothing to leak.
test("a caller's answers are those of a database that holds only the rows that they may read", async () => {
  const rules = recordOf(NAMES, (type) => fc.array(rule(type), { minLength: 1, maxLength: 2 }));
  const counts = { hidden: 0, visible: 0 };

  async function holds(chosen, rows, operations) {
    await withEngine(schemaWith(chosen), { rows }, async (host) => {
      const visible = {};
      for (const type of NAMES) {
        const filters = chosen[type]
          .filter((where) => !where.includes("absent"))
          .map((where) => where.replace(/"\$auth\.(\w+)"/, (_, claim) => JSON.stringify(CALLER[claim])));
        visible[type] = (await host.one(`{ read${type}(input: { or: [${filters}] }) { id } }`)).map(
          ({ id }) => id,
        );
        counts.visible += visible[type].length;
        counts.hidden += IDS.length - visible[type].length;
      }
      await withEngine(
        schemaWith({ Team: [], Task: [], Tag: [] }),
        { rows: onlyVisible(rows, visible) },
        async (open) => {
          for (const each of operations)
            assert.equal(await host.as(CALLER).data(each), await open.data(each), each);
        },
      );
    });
  }

  await fc.assert(
    fc.asyncProperty(rules, world, fc.array(operation, { minLength: 30, maxLength: 30 }), holds),
    {
      seed: Number(process.env.ACCESS_SEED ?? 7),
      numRuns: Number(process.env.ACCESS_RUNS ?? 8),
      endOnFailure: true,
    },
  );
  assert.ok(counts.hidden > 20 && counts.visible > 20, JSON.stringify(counts));
});

test.run();
