import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

const SHELVES = `
  interface Item { price: Int  maker: Maker }
  union Thing = Cup | Jug
  type Maker { id: ID! }
  type Shelf { id: Int!  items: [Item!]! @relation(name: "items")  things: [Thing!]! @relation(name: "things") }
  type Cup implements Item { id: Int!  price: Int!  maker: Maker }
  type Jug implements Item { id: ID!  price: Int  maker: Maker }`;

function withShelf(use) {
  const rows = {
    Maker: [{ id: "m" }],
    Cup: [
      { id: 1, price: 5, maker: "m" },
      { id: 2, price: 1 },
    ],
    Jug: [{ id: "a", price: 5, maker: "m" }, { id: "b" }],
  };
  const all = `{ Cup: { connect: [1, 2] }, Jug: { connect: ["a", "b"] } }`;
  return withEngine(SHELVES, { rows }, async (api) => {
    await api.data(`mutation { createShelf(input: { id: 1, items: ${all}, things: ${all} }) { id } }`);
    await use(api);
  });
}

test("a relation to an interface or a union is paged across its types, in either direction", () =>
  withShelf(async (api) => {
    async function walk(field, args, forward) {
      const query = `query ($at: String) { getShelf(id: 1) { page: ${field}(${args} ${forward ? "first: 1, after" : "last: 1, before"}: $at) {
        totalCount edges { cursor node { ... on Cup { cup: id } ... on Jug { jug: id } } } pageInfo { hasNextPage hasPreviousPage endCursor }
      } } }`;
      const seen = [];
      for (let at, more = true; more;) {
        const { totalCount, edges, pageInfo } = (await api.one(query, { at })).page;
        assert.equal([totalCount, pageInfo.endCursor], [4, edges[0].cursor]);
        seen.push(edges[0].node.cup ?? edges[0].node.jug);
        [at, more] = [edges[0].cursor, forward ? pageInfo.hasNextPage : pageInfo.hasPreviousPage];
      }
      return seen;
    }
    assert.equal(await walk("items_page", "order: { price: DESC }", true), ["b", 1, "a", 2]);
    assert.equal(await walk("items_page", "order: { price: DESC }", false), [2, "a", 1, "b"]);
    assert.equal(await walk("things_page", "", true), [1, 2, "a", "b"]);
  }));

test("it is grouped by the shared fields, or by type", () =>
  withShelf((api) =>
    api.is(
      `{ getShelf(id: 1) {
        items_group(by: [{ maker: VALUE }, { price: VALUE }], having: { count: { gt: 1 } }) { key { maker { id } price } sum { price } }
        things_group(by: { _type: VALUE }, order: { key: { _type: DESC } }) { key { _type } count }
      } }`,
      {
        items_group: [{ key: { maker: { id: "m" }, price: 5 }, sum: { price: 10 } }],
        things_group: [
          { key: { _type: "Jug" }, count: 2 },
          { key: { _type: "Cup" }, count: 2 },
        ],
      },
    ),
  ));

test("a period starts by the clocks of `timeZone`", () =>
  withEngine("type Sale { id: Int!  at: DateTime  day: LocalDate }", {}, async (api) => {
    const CASES = [
      ["2024-03-31T22:30:00Z", "DAY", "Europe/Paris", "2024-03-31T22:00"],
      ["2024-03-31T21:30:00Z", "DAY", "Europe/Paris", "2024-03-30T23:00"],
      ["2024-03-31T21:30:00Z", "WEEK", "europe/paris", "2024-03-24T23:00"],
      ["2024-07-15T12:00:00Z", "QUARTER", "CET", "2024-06-30T22:00"],
      ["2025-01-01T03:00:00Z", "YEAR", "America/New_York", "2024-01-01T05:00"],
      ["2024-11-03T05:30:00Z", "HOUR", "America/New_York", "2024-11-03T05:00"],
      ["2024-11-03T06:30:00Z", "HOUR", "America/New_York", "2024-11-03T06:00"],
      ["2024-05-31T20:00:00Z", "MONTH", "+05:30", "2024-05-31T18:30"],
      ["2024-05-31T20:00:00Z", "HOUR", "Asia/Kolkata", "2024-05-31T19:30"],
      // Midnight did not come on the first of these days, and came twice on the second.
      ["2018-11-04T12:00:00Z", "DAY", "America/Sao_Paulo", "2018-11-04T03:00"],
      ["2023-11-05T12:00:00Z", "DAY", "America/Havana", "2023-11-05T05:00"],
    ];
    await api.engine.load({
      Sale: [...CASES.map(([at], id) => ({ id, at })), { id: 99, day: "2024-01-01" }],
    });
    const query = `query ($id: Int, $period: GroupPeriod, $zone: String) {
      groupSale(input: { id: { eq: $id } }, by: [{ at: $period }, { day: DAY }], timeZone: $zone) { key { at day } }
    }`;
    for (const [id, [, period, zone, start]] of CASES.entries())
      await api.is(query, [{ key: { at: `${start}:00.000Z`, day: null } }], { id, period, zone });
    await api.is(query, [{ key: { at: null, day: "2024-01-01" } }], {
      id: 99,
      period: "DAY",
      zone: "-08:00",
    });
    assert.match(
      await api.fails(query, "BAD_USER_INPUT", { period: "DAY", zone: "Mars/Olympus" }),
      "no time zone",
    );
  }));

test.run();
