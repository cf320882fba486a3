import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

const on = (schema, rows, use) => () => withEngine(schema, { rows }, use);

test(
  "a reused key starts a history of its own, for any caller",
  on(
    `type Pad @history @allow(role: "user", to: [ALL], where: { owner: { eq: "$auth.sub" } }) { id: ID!  owner: String  text: String }`,
    {},
    async (api) => {
      const [eve, joe] = ["eve", "joe"].map((sub) => api.as({ sub }));
      await eve.data(
        'mutation { createPad(input: { id: "p", owner: "eve", text: "secret" }) { id } deletePad(input: { id: "p" }) { id } }',
      );
      await joe.is(
        'mutation { createPad(input: { id: "p", owner: "joe", text: "mine" }) { revisions { data { text } } revisions_aggregate { count } } }',
        [{ revisions: [{ data: { text: "mine" } }], revisions_aggregate: { count: 1 } }],
      );
      await joe.ids('readPad(input: { revisions: { by: { eq: "eve" } } })', []);
    },
  ),
);

const CLUB = `
  type Player { id: ID!  clubs: [Club!]! @relation(through: "Seat") }  type Club { id: ID!  players: [Player!]! }
  type Seat @softDelete { player: Player! @id  club: Club! @id  role: String! @default(value: "guest") }`;
test(
  "a soft-deleted link is connected again as a new one",
  on(
    CLUB,
    { Player: [{ id: "p" }], Club: [{ id: "c" }], Seat: [{ player: "p", club: "c", role: "chair" }] },
    async (api) => {
      await api.data('mutation { updatePlayer(input: { id: "p", clubs: { set: [] } }) { id } }');
      await api.is(
        'mutation { updateClub(input: { id: "c", players: { connect: "p" } }) { players { id } } }',
        [{ players: [{ id: "p" }] }],
      );
      await api.is("{ readSeat(deleted: INCLUDE) { role deletedAt } }", [{ role: "guest", deletedAt: null }]);
    },
  ),
);

test(
  "an upsert on a deleted row's key says so, but only to a caller who may see that row",
  on(
    `type Box @softDelete @allow(role: "user", to: [ALL], where: { owner: { eq: "$auth.sub" } }) { id: ID!  owner: String }`,
    { Box: [{ id: "b", owner: "eve", deletedAt: "2024-05-01" }] },
    async (api) => {
      const upsert = (sub) =>
        api
          .as({ sub })
          .fails(`mutation { upsertBox(input: { id: "b", owner: "${sub}" }) { id } }`, "UNIQUE_VIOLATION");
      assert.is(
        await upsert("eve"),
        'Box "b" is deleted, and keeps its key. Restore it first, or delete it for good with `force: true`.',
      );
      assert.is(
        await upsert("joe"),
        "Another Box already has this id. A deleted row keeps its key, and can be restored.",
      );
    },
  ),
);

test(
  "a one-to-one names its row in an upsert and a get",
  on(
    "type Car { id: ID!  plate: Plate }  type Plate { id: Int!  car: Car!  text: String }",
    { Car: [{ id: "c" }] },
    async (api) => {
      for (const text of ["A", "B"])
        await api.is(
          `mutation { upsertPlate(on: car, input: { car: { connect: "c" }, text: "${text}" }) { id text } }`,
          [{ id: 1, text }],
        );
      await api.is('{ getPlate(car: "c") { text } }', { text: "B" });
    },
  ),
);

const LIST = `
  type List { id: Int!  items: [Item!]! }
  type Item @history @unique(fields: ["list", "at"]) @check(name: "from one", sql: "at > 0") { id: Int!  list: List!  at: Int! }`;
const ITEMS = { List: [{ id: 1 }], Item: [1, 2, 3].map((id) => ({ id, list: 1, at: id })) };
const order = (api, ids) => api.ids("readItem(order: { at: ASC })", ids);

test(
  "unique values are rotated and shifted within one root field, and history sees only true ones",
  on(LIST, ITEMS, async (api) => {
    await api.data(
      "mutation { updateItem(inputs: [{ id: 1, at: 2 }, { id: 2, at: 3 }, { id: 3, at: 1 }]) { id } }",
    );
    await order(api, [3, 1, 2]);
    await api.data("mutation { updateManyItem(all: true, set: { at_add: 1 }) { affected } }");
    await api.data(
      "mutation { updateList(input: { id: 1, items: { create: { at: 4 }, update: { id: 2, at_add: 1 } } }) { id } }",
    );
    await order(api, [3, 1, 4, 2]);
    await api.is("{ getItem(id: 2) { revisions { data { at } } } }", {
      revisions: [2, 3, 4, 5].map((at) => ({ data: { at } })),
    });
  }),
);

test(
  "values that still clash when the root field is done are refused, and checks still hold",
  on(LIST, ITEMS, async (api) => {
    await api.fails("mutation { updateItem(input: { id: 1, at: 2 }) { id } }", "UNIQUE_VIOLATION");
    await api.fails(
      "mutation { updateItem(inputs: [{ id: 1, at: 9 }, { id: 2, at: 9 }]) { id } }",
      "UNIQUE_VIOLATION",
    );
    await api.fails(
      "mutation { updateItem(inputs: [{ id: 1, at: 2 }, { id: 2, at: 0 }]) { id } }",
      "CONSTRAINT_VIOLATION",
    );
    await order(api, [1, 2, 3]);
  }),
);

test("a required unique value of any scalar can be swapped", async () => {
  const values = {
    String: ["a", "b"],
    Float: [0.5, 1.5],
    BigInt: ["1", "2"],
    Decimal: ["1.0", "2.0"],
    DateTime: ["2024-01-01T00:00:00.000Z", "2024-01-02T00:00:00.000Z"],
    LocalDate: ["2024-01-01", "2024-01-02"],
    Time: ["10:00:00", "11:00:00"],
    Blob: ["QQ==", "Qg=="],
  };
  const names = Object.keys(values);
  const row = (id, at) => ({ id, ...Object.fromEntries(names.map((name) => [name, values[name][at]])) });
  const schema = `type A { id: Int! ${names.map((name) => `${name}: ${name}! @unique`).join(" ")} }`;
  const rows = [row(1, 1), row(2, 0)];
  await withEngine(schema, { rows: { A: [row(1, 0), row(2, 1)] } }, (api) =>
    api.is(`mutation ($rows: [UpdateAInput!]) { updateA(inputs: $rows) { id ${names.join(" ")} } }`, rows, {
      rows,
    }),
  );
});

test.run();
