import { test } from "uvu";
import * as assert from "uvu/assert";
import { store, withEngine } from "../../../support/engine.js";
import { withStoreDatabase } from "../../../support/store-database.js";

const LOW = "a1b2c3d4-0000-4000-8000-00000000000f";
const HIGH = "B1B2C3D4-0000-4000-8000-00000000000F";
const on = (schema, use, rows) => () => withEngine(schema, { rows }, use);

/** The keys of all rows, read a page of one at a time. */
async function paged(api, type, order = "") {
  const ids = [];
  for (let after = null, more = true; more;) {
    const { nodes, pageInfo } = await api.one(
      `query ($after: String) { page${type}(first: 1, after: $after ${order}) { nodes { id } pageInfo { endCursor hasNextPage } } }`,
      { after },
    );
    ids.push(...nodes.map(({ id }) => id));
    [after, more] = [pageInfo.endCursor, pageInfo.hasNextPage];
  }
  return ids;
}

for (const [scalar, stored, other, next] of [
  ["UUID", LOW, LOW.toUpperCase(), HIGH],
  ["Decimal", "7.50", "7.5", "10"],
]) {
  const schema = `
    type Lot { id: ${scalar}! @id  note: String  bids: [Bid!]!  tags: [Tag!]! }
    type Bid { id: Int!  lot: Lot  place: Place }  type Tag { id: Int!  lots: [Lot!]! }
    type Place @embedded { lot: Lot }`;

  test(
    `a ${scalar} key is one key in any spelling, and keeps its first`,
    on(
      schema,
      async (api) => {
        await api.fails(`mutation { createLot(input: { id: "${other}" }) { id } }`, "UNIQUE_VIOLATION");
        await api.is(`mutation { upsertLot(input: { id: "${other}", note: "a" }) { id } }`, [{ id: stored }]);
        await api.is(`mutation { updateLot(input: { id: "${other}", note: "b" }) { note } }`, [
          { note: "b" },
        ]);
        await api.is(`{ getLot(id: "${other}") { id } }`, { id: stored });
        await api.ids(`readLot(input: { id: { in: ["${other}"] } })`, [stored]);
        assert.equal(await paged(api, "Lot"), [stored, next]);

        await api.is(
          `mutation { createBid(input: { id: 1, lot: { connect: "${other}" }, place: { lot: { connect: "${other}" } } }) { lot { id } place { lot { id } } } }`,
          [{ lot: { id: stored }, place: { lot: { id: stored } } }],
        );
        await api.engine.load({ Bid: [{ id: 2, lot: other }] });
        await api.ids(`readBid(input: { lot: { id: { eq: "${other}" } } })`, [1, 2]);
        await api.is(
          `mutation { createTag(input: { lots: { connect: ["${other}", "${stored}"] } }) { lots { id } } }`,
          [{ lots: [{ id: stored }] }],
        );
        await api.is(
          `mutation { updateTag(input: { id: 1, lots: { disconnect: "${other}" } }) { lots { id } } }`,
          [{ lots: [] }],
        );
        await api.is(`mutation { deleteLot(input: { id: "${other}" }) { id } }`, [{ id: stored }]);
        await api.ids("readLot", [next]);
      },
      { Lot: [{ id: next }, { id: stored }] },
    ),
  );

  // PostgreSQL never took two spellings of one Decimal.
  if (store === "postgres" && scalar === "Decimal") continue;
  test(`an older database with two spellings of a ${scalar} key keeps both rows, each within reach`, () =>
    withStoreDatabase(async (db) => {
      await db.fill(schema, { Lot: [{ id: stored, note: "first" }] });
      await db.exec(`insert into "Lot" values ('${other}', 'second')`);
      const [[model]] = await db.select("select model from _sdlite");
      await db.exec(`update _sdlite set model = '${model.replace(/,"forms":\[.*?\]/g, "")}'`);

      await db.open(schema.replace("note: String", "note: String  more: Int"), async (api) => {
        assert.equal((await paged(api, "Lot")).sort(), [stored, other].sort());
        await api.is(`{ getLot(id: "${stored}") { note } }`, { note: "first" });
        await api.is(`{ getLot(id: "${other}") { note } }`, { note: "second" });
        await api.data(`mutation { updateLot(input: { id: "${other}", more: 2 }) { id } }`);
        await api.is(`mutation { deleteLot(input: { id: "${stored}" }) { more } }`, [{ more: null }]);
        await api.is("{ readLot { id more } }", [{ id: other, more: 2 }]);
      });
    }));
}

test(
  "a unique value is taken in every spelling",
  on(
    `type A @softDelete @unique(fields: ["shop", "n", "code"], ignoreCase: true) {
      id: Int!  price: Decimal @unique  token: UUID @unique  name: String @unique(ignoreCase: true)  shop: String  n: Int  code: String }`,
    async (api) => {
      const create = (fields) => `mutation { createA(input: { ${fields} }) { id } }`;
      for (const [first, twin, unlike] of [
        ['price: "-0.50"', 'price: "-.5"', 'price: "0.5"'],
        [`token: "${HIGH}"`, `token: "${HIGH.toLowerCase()}"`, `token: "${LOW}"`],
        ['name: "Straße"', 'name: "STRASSE"', 'name: "strase"'],
        ['name: "ΟΔΌΣ"', 'name: "οδός"', 'name: "οδος"'],
        ['shop: "Ёж", n: 1, code: "é"', 'shop: "ёЖ", n: 1, code: "É"', 'shop: "ёЖ", n: 2, code: "É"'],
      ]) {
        const [{ id }] = await api.one(create(first));
        await api.fails(create(twin), "UNIQUE_VIOLATION");
        await api.data(create(unlike));
        await api.is(`{ getA(${twin}) { id } }`, { id });

        await api.data(`mutation { deleteA(input: { id: ${id} }) { id } }`);
        await api.is(`{ getA(${twin}, deleted: ONLY) { id } }`, { id });
        await api.data(create(twin));
        await api.fails(`mutation { restoreA(input: { id: ${id} }) { id } }`, "UNIQUE_VIOLATION");
      }
    },
  ),
);

test(
  "UUIDs are one value in lists, groups and orders through a relation",
  on(
    "type A { id: Int!  one: UUID  many: [UUID!]  next: A }",
    async (api) => {
      await api.ids(
        `readA(input: { many: { hasEvery: ["${LOW.toUpperCase()}", "${HIGH.toLowerCase()}"] } })`,
        [1],
      );
      await api.ids("readA(order: { next: { one: ASC } })", [2, 1, 3]);
      await api.is("{ groupA(by: { one: VALUE }) { count } }", [{ count: 1 }, { count: 2 }]);
    },
    {
      A: [
        { id: 1, one: LOW, many: [LOW, HIGH], next: 2 },
        { id: 2, one: HIGH, next: 1 },
        { id: 3, one: HIGH.toLowerCase() },
      ],
    },
  ),
);

const AMOUNTS = [
  "-100",
  "-20.5",
  "-20.05",
  "-20",
  "-0.5",
  "-0.05",
  "0.00",
  "0.05",
  "0.5",
  "9",
  "10.0",
  "10.000000000000000001",
  "100",
];
test(
  "an indexed Decimal orders, pages and filters by its value",
  on(
    "type P { id: Int!  amount: Decimal @index }",
    async (api) => {
      const ids = AMOUNTS.map((_, at) => AMOUNTS.length - at);
      assert.equal(await paged(api, "P", "order: { amount: ASC }"), ids);
      await api.ids(
        'readP(input: { amount: { gt: "-20.050", lte: "10" } }, order: { amount: ASC })',
        ids.slice(3, 11),
      );
    },
    { P: AMOUNTS.toReversed().map((amount) => ({ amount })) },
  ),
);

test(
  "@computed and @check work with all of a Decimal's digits",
  on(
    `type L @check(name: "covered", sql: "paid is null or paid >= price * count") {
      id: Int!  price: Decimal!  count: Int!  paid: Decimal
      total: Decimal @computed(sql: "price * count + 0.1")
      tax: Decimal @computed(sql: "round(case when count > 2 then price * 0.19 else -coalesce(paid, 0) end, 2)") }`,
    async (api) => {
      const create = (more) =>
        `mutation { createL(input: { price: "12345678901234567890.12", count: 3 ${more} }) { total tax } }`;
      const exact = { total: "37037036703703703670.46", tax: "2345678991234567899.12" };
      await api.is(create(""), [exact]);
      await api.fails(create('paid: "37037036703703703670.35"'), "CONSTRAINT_VIOLATION");
      await api.is(
        `{ readL(limit: 1, order: { id: DESC }, input: { total: { eq: "${exact.total}0" } }) { total tax } }`,
        [exact],
      );
    },
  ),
);

test(
  "a Decimal that its expression would round is refused",
  on('type L { id: Int!  price: Decimal  half: Decimal @computed(sql: "price / 2.0") }', async (api) => {
    const create = (price) => `mutation { createL(input: { price: "${price}" }) { half } }`;
    assert.is(Number((await api.one(create("2.50")))[0].half), 1.25);
    const long = create("12345678901234567890.12");
    if (store === "postgres") await api.is(long, [{ half: "6172839450617283945.06" }]);
    else assert.match(await api.fails(long, "BAD_USER_INPUT"), "L.price has more digits");
  }),
);

test("one text in another case is found among many that are written at once", () => {
  const names = (prefix) => Array.from({ length: 40 }, (_, at) => ({ name: `${prefix} ${at}` }));
  const create = "mutation ($rows: [CreateTownInput!]) { createTown(inputs: $rows) { id } }";
  return withEngine(
    "type Town @softDelete { id: Int!  name: String @unique(ignoreCase: true) }",
    { rows: { Town: [...names("Град"), { name: "Straße" }, { name: "Юг" }] } },
    async (api) => {
      for (const name of ["грАд 17", "STRASSE", "сЕло 3"])
        await api.fails(create, "UNIQUE_VIOLATION", { rows: [...names("Село"), { name }] });
      await api.data(`mutation { deleteManyTown(where: { name: { eq: "Юг" } }) { affected } }`);
      await api.data(create, { rows: [...names("Село"), { name: "юг" }, { name: "град 170" }, {}] });
    },
  );
});

test.run();
