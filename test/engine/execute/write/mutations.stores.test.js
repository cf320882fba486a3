import { test } from "uvu";
import * as assert from "uvu/assert";
import { onBlog } from "../../../support/blog.js";
import { withEngine } from "../../../support/engine.js";

test("a text key is a UUIDv7 that rises, and an integer key is never used twice", () =>
  withEngine(`type Word { id: ID! }  type Step { id: Int! }  type Leap { id: BigInt! }`, {}, async (api) => {
    const ids = (await api.one(`mutation { createWord(inputs: [${"{} ".repeat(50)}]) { id } }`)).map(
      ({ id }) => id,
    );
    assert.match(ids[0], /^[\da-f]{8}-[\da-f]{4}-7[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
    assert.equal([...new Set(ids)].sort(), ids);

    await api.is(`mutation { createStep(inputs: [{}, { id: 7 }, {}]) { id } }`, [
      { id: 1 },
      { id: 7 },
      { id: 8 },
    ]);
    await api.data(`mutation { deleteStep(input: { id: 8 }) { id } }`);
    await api.is(`mutation { createStep(input: {}) { id } }`, [{ id: 9 }]);

    await api.data(`mutation { createStep(input: { id: 2147483647 }) { id } }`);
    await api.data(`mutation { createLeap(input: { id: "9223372036854775807" }) { id } }`);
    for (const [type, scalar] of [
      ["Step", "Int"],
      ["Leap", "BigInt"],
    ]) {
      assert.match(
        await api.fails(`mutation { create${type}(input: {}) { id } }`, "BAD_USER_INPUT"),
        `${type} has used its largest ${scalar} key`,
      );
      await api.data(`mutation { create${type}(input: { id: 20 }) { id } }`);
    }
  }));

test(
  "a failed field undoes the fields before it, and says where it lies",
  onBlog(async (api) => {
    assert.equal(
      await api.run(
        `mutation { a: deleteLabel(input: { id: "l1" }) { id } b: updateWriter(input: { id: "w2", email: "cy@example.com" }) { id } }`,
      ),
      {
        errors: [
          {
            message: "Another Writer already has this email.",
            locations: [{ line: 1, column: 55 }],
            path: ["b"],
            extensions: { code: "UNIQUE_VIOLATION", type: "Writer", fields: ["email"] },
          },
        ],
        data: null,
      },
    );
    await api.ids(`readNote(input: { labels: { id: { eq: "l1" } } })`, ["n1", "n2"]);
  }),
);

test(
  "mutations that run together succeed and fail on their own",
  onBlog(async (api) => {
    const add = (id) =>
      api.run(
        `mutation ($id: ID!) { a: updateNote(input: { id: "n2", rank_add: 1 }) { id } b: updateNote(input: { id: $id }) { id } }`,
        { id },
      );
    const results = await Promise.all(
      Array.from({ length: 30 }, (_, index) => add(index % 3 === 0 ? "missing" : "n1")),
    );
    assert.equal(
      results.map(({ errors }) => errors?.[0].extensions.code),
      Array.from({ length: 30 }, (_, index) => (index % 3 === 0 ? "NOT_FOUND" : undefined)),
    );
    await api.is(`{ getNote(id: "n2") { rank } }`, { rank: 21 });
  }),
);

test(
  "an update changes only what it is given, and refuses what cannot be stored",
  onBlog(async (api) => {
    await api.is(
      `mutation { updateNote(inputs: [{ id: "n4", rank_add: 2 }, { id: "n1", rank: null, writer: null }]) { title rank writer { id } } }`,
      [
        { title: "loose", rank: 2, writer: null },
        { title: "5_0", rank: null, writer: null },
      ],
    );
    for (const input of [
      "title: null",
      "rank_add: 2147483647",
      "rank: 1, rank_add: 1",
      `writer: { connect: "w1", create: {} }`,
    ]) {
      await api.fails(`mutation { updateNote(input: { id: "n2", ${input} }) { id } }`, "BAD_USER_INPUT");
    }
    await api.fails(`mutation { updateNote { id } }`, "BAD_USER_INPUT");
    assert.is(
      await api.fails(`mutation { updateNote(input: { id: "n9" }) { id } }`, "NOT_FOUND"),
      'There is no Note "n9".',
    );
  }),
);

test(
  "connecting a row twice moves it once",
  onBlog(async (api) => {
    for (let round = 0; round < 2; round++)
      await api.data(`mutation { updateNote(input: { id: "n1", writer: { connect: "w3" } }) { id } }`);
    await api.is(`{ readWriter { notes { id } } }`, [
      { notes: [{ id: "n2" }] },
      { notes: [] },
      { notes: [{ id: "n1" }, { id: "n3" }] },
    ]);
  }),
);

test("rows that need each other are created, swapped and deleted together", () =>
  withEngine(`type Lock { id: Int!  key: Key! }  type Key { id: Int!  lock: Lock! }`, {}, async (api) => {
    await api.data(
      `mutation { createKey(input: { id: 1, lock: { connect: 1 } }) { id } createLock(input: { id: 1, key: { connect: 1 } }) { id } }`,
    );
    await api.is(
      `mutation { createKey(input: { id: 2, lock: { create: { id: 2 } } }) { lock { key { id } } } }`,
      [{ lock: { key: { id: 2 } } }],
    );

    await api.fails(
      `mutation { updateKey(input: { id: 1, lock: { connect: 2 } }) { id } }`,
      "RELATION_VIOLATION",
    );
    await api.data(
      `mutation { updateKey(inputs: [{ id: 1, lock: { connect: 2 } }, { id: 2, lock: { connect: 1 } }]) { id } }`,
    );
    await api.is(`{ readLock { key { id } } }`, [{ key: { id: 2 } }, { key: { id: 1 } }]);

    await api.fails(`mutation { deleteKey(input: { id: 1 }) { id } }`, "RELATION_VIOLATION");
    await api.fails(`mutation { deleteLock(input: { id: 2 }) { id } }`, "RELATION_VIOLATION");
    await api.data(`mutation { deleteLock(input: { id: 2 }) { id } deleteKey(input: { id: 1 }) { id } }`);
    await api.ids("readKey", [2]);
  }));

test("a composite key names a row everywhere", () =>
  withEngine(
    `type Hall { id: ID!  seats: [Seat!]! }
     type Seat { hall: Hall! @id  number: Int! @id  note: String  tickets: [Ticket!]! }
     type Ticket @unique(fields: ["seat", "night"]) { id: Int!  seat: Seat  night: Int!  price: Int  spares: [Seat!]! @relation(name: "spare") }`,
    {},
    async (api) => {
      const seat = (number) => `{ hall: "h", number: ${number} }`;
      await api.data(
        `mutation { createHall(input: { id: "h", seats: { create: [{ number: 1 }, { number: 2 }] } }) { id } }`,
      );
      await api.is(
        `mutation { createTicket(input: { night: 1, seat: { connect: ${seat(2)} }, spares: { connect: [${seat(1)}] } }) { seat { number } spares { number } } }`,
        [{ seat: { number: 2 }, spares: [{ number: 1 }] }],
      );
      await api.is(
        `mutation { upsertTicket(on: seat_night, input: { night: 1, price: 5, seat: { connect: ${seat(2)} } }) { id price } }`,
        [{ id: 1, price: 5 }],
      );
      await api.is(`{ getTicket(seat: ${seat(2)}, night: 1) { id } }`, { id: 1 });
      await api.is(`mutation { updateSeat(input: { hall: "h", number: 1, note: "aisle" }) { note } }`, [
        { note: "aisle" },
      ]);
      await api.is(`mutation { cloneSeat(input: ${seat(1)}, as: ${seat(3)}) { number note } }`, [
        { number: 3, note: "aisle" },
      ]);
      await api.is(`{ readSeat(input: { tickets_none: {} }, order: { number: DESC }) { number } }`, [
        { number: 3 },
        { number: 1 },
      ]);

      const { nodeId } = await api.one(`{ getSeat(hall: "h", number: 2) { nodeId } }`);
      await api.is(
        `query ($nodeId: ID!) { node(nodeId: $nodeId) { ... on Seat { number } } }`,
        { number: 2 },
        { nodeId },
      );
      await api.data(`mutation { deleteSeat(inputs: [${seat(1)}, ${seat(2)}]) { number } }`);
      await api.is(`{ getTicket(id: 1) { seat { number } spares { number } } }`, { seat: null, spares: [] });
    },
  ));

test("upsert applies defaults only to a new row, and leaves what is set once alone", () =>
  withEngine(
    `type Plant { id: Int!  name: String! @unique  height: Int @default(value: 1)  origin: String @immutable }`,
    {},
    async (api) => {
      const upsert = (input) =>
        `mutation { upsertPlant(on: name, input: { name: "fern", ${input} }) { id height origin } }`;
      await api.is(upsert(`origin: "wood"`), [{ id: 1, height: 1, origin: "wood" }]);
      await api.is(upsert(`height: 4`), [{ id: 1, height: 4, origin: "wood" }]);
      await api.is(upsert(`origin: "shop"`), [{ id: 1, height: 4, origin: "wood" }]);
    },
  ));

test(
  "clone applies its input to the copy alone",
  onBlog(async (api) => {
    await api.is(
      `mutation { cloneNote(as: "copy", input: { id: "n1", rank_add: 1, labels: { disconnect: ["l1"] } }) { id rank writer { id } labels { id } } }`,
      [{ id: "copy", rank: 4, writer: { id: "w1" }, labels: [{ id: "l2" }] }],
    );
    await api.is(`{ getNote(id: "n1") { rank labels { id } } }`, {
      rank: 3,
      labels: [{ id: "l1" }, { id: "l2" }],
    });
    await api.fails(`mutation { cloneWriter(input: { id: "w1" }) { id } }`, "UNIQUE_VIOLATION");
  }),
);

test(
  "a bulk write whose filter holds for every row is refused, also on a reused plan",
  onBlog(async (api) => {
    const query = `mutation ($where: ReadNoteInput) { deleteManyNote(where: $where) { affected rows { id } } }`;
    await api.is(
      query,
      { affected: 1, rows: [{ id: "n4" }] },
      { where: { id: { notIn: ["n1", "n2", "n3"] } } },
    );
    const accidents = [
      { id: { notIn: [] } },
      {},
      null,
      undefined,
      { or: [{}, { rank: { eq: 1 } }] },
      { not: { or: [] } },
      { labels_every: {} },
      { rank: { eq: 1 }, title: { ignoreCase: true } },
      { writer: { name: {} } },
    ];
    for (const where of accidents) await api.fails(query, "BAD_USER_INPUT", { where });
    await api.is(
      `mutation { updateManyNote(all: true, set: { rank_add: 1 }, order: { rank: DESC }, limit: 2) { rows { id rank } } }`,
      {
        rows: [
          { id: "n1", rank: 4 },
          { id: "n2", rank: 2 },
        ],
      },
    );
  }),
);

test("a bulk write tells JSON values apart, whatever their keys are called", () => {
  const rows = { Doc: ["a", "b", null].map((type, id) => ({ id, data: { type } })) };
  const remove = (where) => `mutation { deleteManyDoc(where: ${where}) { affected } }`;
  const is = (type) => `{ data: { eq: { type: ${JSON.stringify(type)} } } }`;
  return withEngine("type Doc { id: Int!  data: JSON }", { rows }, async (api) => {
    await api.fails(remove(`{ or: [${is("a")}, { not: ${is("a")} }] }`), "BAD_USER_INPUT");
    await api.data(remove(is(null)));
    await api.data(remove(`{ or: [${is("a")}, { not: ${is("b")} }] }`));
    await api.ids("readDoc", [1]);
  });
});

test("a list whose default is a claim takes all of the claim's items", () =>
  withEngine('type Doc { id: ID!  teams: [String!]! @default(claim: "teams") }', {}, async (api) => {
    const create = "mutation { createDoc(input: {}) { teams } }";
    await api.as({ teams: ["red", "blue"] }).is(create, [{ teams: ["red", "blue"] }]);
    await api.as({ teams: "red" }).is(create, [{ teams: ["red"] }]);
    await api.as({}).is(create, [{ teams: [] }]);
  }));

test.run();
