import { test } from "uvu";
import { withEngine } from "../../../support/engine.js";

const CLUBS = `
  type Member @softDelete {
    id: ID!  badge: Badge  notes: [Note!]!  clubs: [Club!]! @relation(through: "Seat")
  }
  type Badge @softDelete { id: ID! }
  type Note @softDelete { id: ID!  member: Member! @onDelete(action: CASCADE) }
  type Club @softDelete { id: ID! }
  type Seat @softDelete {
    id: ID!  member: Member! @onDelete(action: CASCADE)  club: Club! @onDelete(action: CASCADE)
  }`;

const onClubs = (use) => () =>
  withEngine(CLUBS, {}, async (api) => {
    await api.data(`mutation {
      createMember(input: {
        id: "m", badge: { create: { id: "b" } }, notes: { create: { id: "n" } }, clubs: { create: { id: "c" } }
      }) { id }
    }`);
    await use(api);
  });

test(
  "a row that a nested input soft-deleted is restored with its links",
  onClubs(async (api) => {
    await api.is(
      `mutation {
        updateMember(input: { id: "m", badge: { delete: true }, clubs: { delete: "c" } }) { badge { id } clubs { id } }
      }`,
      [{ badge: null, clubs: [] }],
    );
    await api.data(
      `mutation { restoreBadge(input: { id: "b" }) { id } restoreClub(input: { id: "c" }) { id } }`,
    );
    await api.is("{ readMember { badge { id } clubs { id } } }", [
      { badge: { id: "b" }, clubs: [{ id: "c" }] },
    ]);
  }),
);

test(
  "a deleted row is read and filtered with the deleted row that it requires",
  onClubs(async (api) => {
    await api.data(`mutation { deleteMember(input: { id: "m" }) { id } }`);
    await api.is(`{ readNote(deleted: ONLY, input: { member: { id: { eq: "m" } } }) { id member { id } } }`, [
      { id: "n", member: { id: "m" } },
    ]);
    await api.ids("readNote", []);
  }),
);

test("a restore brings back the rows that a many-to-many cascade took", () =>
  withEngine(
    `type Box @softDelete { id: ID!  toys: [Toy!]! @relation(name: "In", onDelete: CASCADE) }
     type Toy @softDelete { id: ID!  boxes: [Box!]! @relation(name: "In") }`,
    {},
    async (api) => {
      await api.data(`mutation { createBox(input: { id: "b", toys: { create: { id: "t" } } }) { id } }`);
      await api.data(`mutation { deleteBox(input: { id: "b" }) { id } }`);
      await api.ids("readToy", []);
      await api.is(`mutation { restoreBox(input: { id: "b" }) { toys { id } } }`, [{ toys: [{ id: "t" }] }]);
    },
  ));

const PETS = `
  type Ant { id: ID!  name: String }  type Bee { id: ID!  name: String }  union Pet = Ant | Bee
  type Jar { id: ID!  pet: Pet!  size: Int }`;

test("a to-one of a union deletes its row before it takes one of another type", () =>
  withEngine(PETS, {}, async (api) => {
    await api.data(
      `mutation { createJar(input: { id: "j", pet: { Bee: { create: { id: "b" } } } }) { id } }`,
    );
    for (const [from, to] of [
      ["Bee", "Ant"],
      ["Ant", "Bee"],
    ]) {
      await api.is(
        `mutation {
          updateJar(input: { id: "j", pet: { ${to}: { create: {} }, ${from}: { delete: true } } }) { pet { __typename } }
        }`,
        [{ pet: { __typename: to } }],
      );
      await api.ids(`read${from}`, []);
    }
  }));

test("a clone takes its input as an update does", () =>
  withEngine(PETS, {}, async (api) => {
    await api.data(
      `mutation { createJar(input: { id: "j", pet: { Bee: { create: { id: "b" } } } }) { id } }`,
    );
    const clone = (fields) =>
      `mutation { cloneJar(input: { id: "j", ${fields} }) { pet { ... on Bee { id name } } } }`;
    await api.is(clone("pet: {}"), [{ pet: { id: "b", name: null } }]);
    await api.is(clone(`pet: { Bee: { update: { name: "Bea" } } }`), [{ pet: { id: "b", name: "Bea" } }]);
    await api.fails(clone("size_add: null"), "BAD_USER_INPUT");
    await api.fails(clone("size: 1, size_add: 1"), "BAD_USER_INPUT");
  }));

test("a clone leaves out the rows that its embedded objects have lost", () =>
  withEngine(
    `type Cook { id: ID! }  type Step @embedded { text: String  cook: Cook }  type Dish { id: ID!  steps: [Step!]! }`,
    { rows: { Cook: [{ id: "gone" }, { id: "here" }] } },
    async (api) => {
      await api.data(`mutation {
        createDish(input: { id: "d", steps: [{ text: "a", cook: { connect: "gone" } }, { cook: { connect: "here" } }] }) { id }
        deleteCook(input: { id: "gone" }) { id }
      }`);
      await api.is(`mutation { cloneDish(input: { id: "d" }) { steps { text cook { id } } } }`, [
        {
          steps: [
            { text: "a", cook: null },
            { text: null, cook: { id: "here" } },
          ],
        },
      ]);
    },
  ));

test("a connection to a row that comes later is seen as soon as that row is there", () =>
  withEngine(`type Pal { id: ID!  likes: [Pal!]! }`, {}, async (api) => {
    await api.is(
      `mutation {
        createPal(inputs: [{ id: "a", likes: { connect: "c" } }, { id: "b", likes: { connect: "c" } }, { id: "c" }]) {
          likes { id }
        }
      }`,
      [{ likes: [{ id: "c" }] }, { likes: [{ id: "c" }] }, { likes: [] }],
    );
    await api.data(`mutation {
      a: createPal(input: { id: "d", likes: { connect: "e" } }) { id }
      b: createPal(input: { id: "e" }) { id }
      updatePal(input: { id: "d", likes: { disconnect: "e" } }) { id }
    }`);
    await api.is(`{ getPal(id: "d") { likes { id } } }`, { likes: [] });
  }));

test("a nested update that leads back to its own row loses no change", () =>
  withEngine(`type Chief { id: ID!  pay: Int  version: Int @version  boss: Chief }`, {}, async (api) => {
    await api.data(`mutation { createChief(input: { id: "c", boss: { connect: "c" } }) { id } }`);
    await api.is(
      `mutation { updateChief(input: { id: "c", pay_add: 1, boss: { update: { pay_add: 10 } } }) { pay version } }`,
      [{ pay: 11, version: 3 }],
    );
  }));

test("an upsert matches on a to-one however the input names its row", () =>
  withEngine(
    `type Shop { id: ID! }  type Stock @unique(fields: ["shop", "item"]) { id: Int!  shop: Shop!  item: String!  count: Int }`,
    {},
    async (api) => {
      const upsert = (shop, count) =>
        `mutation { upsertStock(on: shop_item, input: { shop: ${shop}, item: "tea", count: ${count} }) { id count } }`;
      const either = `{ connectOrCreate: { where: { id: "s" }, create: { id: "s" } } }`;
      await api.is(upsert(either, 1), [{ id: 1, count: 1 }]);
      await api.is(upsert(either, 2), [{ id: 1, count: 2 }]);
      await api.is(upsert("{ create: {} }", 3), [{ id: 2, count: 3 }]);
    },
  ));

test("a bulk write refuses a text filter that every row passes", () =>
  withEngine(
    `type Memo { id: ID!  title: String!  body: String }`,
    {
      rows: {
        Memo: [
          { id: "a", title: "A", body: "" },
          { id: "b", title: "B" },
        ],
      },
    },
    async (api) => {
      const remove = (field, operator) =>
        `mutation ($text: String) { deleteManyMemo(where: { ${field}: { ${operator}: $text } }) { affected } }`;
      await api.is(remove("title", "contains"), { affected: 0 }, { text: "x" });
      for (const operator of ["contains", "startsWith", "endsWith"])
        await api.fails(remove("title", operator), "BAD_USER_INPUT", { text: "" });
      await api.fails(remove("title", "like"), "BAD_USER_INPUT", { text: "%%" });
      await api.is(remove("body", "contains"), { affected: 1 }, { text: "" });
    },
  ));

test("a reference that is cleared while its row is deleted stays clear after the restore", () =>
  withEngine(CLUBS, { rows: { Member: [{ id: "m", badge: "b" }], Badge: [{ id: "b" }] } }, async (api) => {
    await api.data(`mutation {
      deleteBadge(input: { id: "b" }) { id }
      updateMember(input: { id: "m", badge: null }) { id }
      restoreBadge(input: { id: "b" }) { id }
    }`);
    await api.is(`{ readMember { badge { id } } }`, [{ badge: null }]);
  }));

test.run();
