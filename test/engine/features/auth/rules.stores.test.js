import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

const MINE = `where: { owner: { eq: "$auth.sub" } }`;
const ada = { sub: "ada" };

const on = (schema, rows, use, options) => () => withEngine(schema, { rows, ...options }, use);
const write = (field) => `mutation { ${field} { __typename } }`;

/** The result, with each error as its code and path. */
async function outcome(api, operation) {
  const { data, errors = [] } = await api.run(operation);
  return [data, ...errors.map(({ extensions, path }) => `${extensions.code} ${path?.join(".")}`)];
}

const forum = (use) =>
  on(
    `type Person @allow(role: "anyone", to: [READ]) @allow(role: "user", to: [UPDATE], where: { id: { eq: "$auth.sub" } }) {
       id: ID!  topics: [Topic!]!
     }
     type Topic @history
       @allow(role: "anyone", to: [READ], where: { open: { eq: true } })
       @allow(role: "user", to: [ALL], where: { starter: { id: { eq: "$auth.sub" } } }) {
       id: ID!  title: String @search  slug: String @unique  open: Boolean  score: Int  starter: Person
       replies: [Reply!]!
     }
     type Reply @allow(role: "user", to: [READ, CREATE]) { id: ID!  topic: Topic! @onDelete(action: CASCADE) }
     type Pin @allow(role: "user", to: [READ]) { id: ID!  topic: Topic }
     type Vault { id: ID! }`,
    {
      Person: [{ id: "ada" }, { id: "bo" }],
      Topic: [
        { id: "own", title: "apple", starter: "ada", score: 1, slug: "own" },
        { id: "public", title: "apple", starter: "bo", open: true, score: 10 },
        { id: "secret", title: "apple", starter: "bo", score: 100, slug: "taken" },
      ],
      Reply: [
        { id: "r1", topic: "secret" },
        { id: "r2", topic: "own" },
      ],
      Pin: [{ id: "p1", topic: "secret" }],
    },
    (api) => use(api.as(ada), api),
  );

test(
  "rules add up by role, and the admin and the host pass them all",
  forum(async (user, host) => {
    await host.as(null).ids("readTopic", ["public"]);
    await user.ids("readTopic", ["own", "public"]);
    await host.as({ sub: "bo" }).ids("readTopic", ["public", "secret"]);
    await host.as({ roles: ["admin"] }).ids("readTopic", ["own", "public", "secret"]);
    await host.ids("readVault", []);
    await user.fails("{ readVault { id } }", "FORBIDDEN");
    await host.as(null).fails("{ readReply { id } }", "FORBIDDEN");
    await host.as(null).fails("{ readTopic(input: { replies: {} }) { id } }", "FORBIDDEN");
    await host.as(null).fails(write(`createTopic(input: {})`), "FORBIDDEN");
  }),
);

test(
  "a hidden row is in no list, relation, filter, order, total, search, page or node",
  forum(async (user, host) => {
    await user.is(`{ getTopic(slug: "taken") { id } }`, null);
    await user.ids(`readTopic(search: "apple", order: { id: ASC })`, ["own", "public"]);
    await user.ids("readPerson(input: { topics: { score: { gt: 50 } } })", []);
    await user.ids("readPerson(input: { topics_every: { score: { lt: 50 } } })", ["ada", "bo"]);
    await user.ids("readPerson(input: { topics_count: { eq: 1 } })", ["ada", "bo"]);
    await user.ids("readPin(input: { topic_isNull: true })", ["p1"]);
    await user.ids(`readPin(input: { topic: { id: { eq: "secret" } } })`, []);
    await user.ids("readReply(order: { topic: { score: DESC_NULLS_LAST } })", ["r2", "r1"]);
    await user.is("{ aggregateTopic { sum { score } } }", { sum: { score: 11 } });
    await user.is("{ groupPin(by: { topic: VALUE }) { key { topic { id } } } }", [{ key: { topic: null } }]);
    await user.is("{ pageTopic(first: 2) { totalCount pageInfo { hasNextPage } } }", {
      totalCount: 2,
      pageInfo: { hasNextPage: false },
    });
    const { nodeId } = await host.one(`{ getTopic(id: "secret") { nodeId } }`);
    await user.is(`{ node(nodeId: "${nodeId}") { nodeId } }`, null);
  }),
);

test(
  "an optional to-one at a hidden row is null, and a required one is forbidden at its path",
  forum(async (user) => {
    await user.is("{ readPin { topic { id } } }", [{ topic: null }]);
    assert.equal(
      await outcome(
        user,
        `{ a: getReply(id: "r1") { topic { id } } b: getReply(id: "r2") { topic { id } } }`,
      ),
      [{ a: null, b: { topic: { id: "own" } } }, "FORBIDDEN a.topic"],
    );
  }),
);

test(
  "writing to a hidden row reads exactly as writing to a missing one",
  forum(async (user) => {
    for (const field of [
      `updateTopic(input: { id: "KEY", title: "x" })`,
      `cloneTopic(input: { id: "KEY" })`,
      `createReply(input: { topic: { connect: "KEY" } })`,
      `updatePerson(input: { id: "ada", topics: { connect: ["KEY"] } })`,
      `updatePerson(input: { id: "ada", topics: { set: ["KEY"] } })`,
      `updatePerson(input: { id: "ada", topics: { update: [{ id: "KEY" }] } })`,
      `updatePerson(input: { id: "ada", topics: { delete: ["KEY"] } })`,
    ]) {
      const message = async (key) =>
        (await user.fails(write(field.replace("KEY", key)), "NOT_FOUND")).replace(key, "KEY");
      assert.is(await message("secret"), await message("absent"));
    }
    await user.fails(write(`createReply(input: { topic: { connectBy: { slug: "taken" } } })`), "NOT_FOUND");
    await user.is(`mutation { deleteTopic(input: { id: "secret" }) { id } }`, []);
  }),
);

test(
  "a unique value that a hidden row holds is a violation that says nothing of the row",
  forum(async (user) => {
    const mine = `starter: { connect: "ada" }`;
    for (const field of [
      `createTopic(input: { slug: "taken", ${mine} })`,
      `upsertTopic(input: { slug: "taken", ${mine} }, on: slug)`,
      `createReply(input: { topic: { connectOrCreate: { where: { slug: "taken" }, create: { slug: "taken", ${mine} } } } })`,
    ]) {
      assert.not.match(await user.fails(write(field), "UNIQUE_VIOLATION"), /secret|apple/);
    }
    await user.fails(write(`upsertTopic(input: { id: "secret", ${mine} })`), "UNIQUE_VIOLATION");
  }),
);

test(
  "a create is judged afterwards, an update before and afterwards, and a delete before, nested or in bulk",
  forum(async (user, host) => {
    const all = "{ readTopic { id title starter { id } } }";
    const before = await host.one(all);
    for (const field of [
      `createTopic(input: {})`,
      `createTopic(input: { starter: { connect: "bo" } })`,
      `createReply(input: { topic: { create: { open: true } } })`,
      `cloneTopic(input: { id: "public" })`,
      `updateTopic(input: { id: "public", starter: { connect: "ada" } })`,
      `updateTopic(input: { id: "own", starter: { disconnect: true } })`,
      `upsertTopic(input: { id: "public", starter: { connect: "ada" } })`,
      `updatePerson(input: { id: "ada", topics: { connect: ["public"] } })`,
      `updatePerson(input: { id: "ada", topics: { disconnect: ["own"] } })`,
      `updatePerson(input: { id: "ada", topics: { set: [] } })`,
      `updateTopic(input: { id: "own", replies: { delete: ["r2"] } })`,
      `updateTopic(input: { id: "own", replies: { connect: ["r1"] } })`,
      `deleteTopic(input: { id: "public" })`,
      `updateManyTopic(all: true, set: { title: "x" })`,
      `deleteManyTopic(all: true)`,
    ]) {
      await user.fails(write(field), "FORBIDDEN");
    }
    assert.equal(await host.one(all), before);
    await user.data(write(`updatePerson(input: { id: "ada", topics: { create: [{ id: "new" }] } })`));
    await user.data(write(`cloneTopic(input: { id: "public", starter: { connect: "ada" } })`));
  }),
);

test(
  "a cascade is not checked",
  forum(async (user, host) => {
    await user.data(write(`deleteTopic(input: { id: "own" })`));
    await host.ids("readReply", ["r1"]);
  }),
);

test(
  "a claim that is missing, null or of the wrong type matches no row, even under not",
  on(
    `type Doc
       @allow(role: "level", to: [READ], where: { level: { lte: "$auth.level" } })
       @allow(role: "other", to: [READ], where: { not: { team: { eq: "$auth.team" } } })
       @allow(role: "teams", to: [READ], where: { team: { in: "$auth.teams" } })
       @allow(role: "shared", to: [READ], where: { grants: { who: { eq: "$auth.sub" } } }) {
       id: ID!  level: Int  team: String  grants: [Grant!]!
     }
     type Grant { id: ID!  who: String  doc: Doc }`,
    {
      Doc: [{ id: "a", level: 1, team: "x" }, { id: "b", level: 5, team: "y" }, { id: "c" }],
      Grant: [{ who: "ada", doc: "c" }],
    },
    async (api) => {
      const sees = (role, claims, ids) => api.as({ roles: [role], ...claims }).ids("readDoc", ids);
      await sees("level", { level: 3 }, ["a"]);
      for (const level of [undefined, null, "high", [9], {}]) await sees("level", { level }, []);
      await sees("other", { team: "x" }, ["b", "c"]);
      for (const team of [undefined, null, {}]) await sees("other", { team }, []);
      await sees("teams", { teams: ["x", "y"] }, ["a", "b"]);
      for (const teams of [undefined, [], [null]]) await sees("teams", { teams }, []);
      // The caller may read no Grant, but the rule's own filter sees them all.
      await sees("shared", ada, ["c"]);
    },
  ),
);

test("a rule's filter is checked when the schema loads", async () => {
  for (const where of [`{ ownr: { eq: "x" } }`, `{ owner: { equals: "x" } }`, `{ rank: { eq: "high" } }`]) {
    const schema = `type Doc @allow(role: "user", to: [READ], where: ${where}) { id: ID!  owner: String  rank: Int }`;
    assert.match(
      await withEngine(schema, {}, assert.unreachable).catch(String),
      /schema.graphql:1:\d+: error/,
    );
  }
});

test("whatever no rule allows is denied, unless types without rules are left open", async () => {
  const schema = `
    type Guarded @allow(role: "staff", to: [WRITE]) { id: ID! }
    type Plain { id: ID! }
    type Query { open: Int @allow(role: "anyone")  staff: Int @allow(role: "staff")  unruled: Int }`;
  const hooks = { Query: { open: () => 1, staff: () => 2, unruled: () => 3 } };
  await withEngine(schema, { hooks }, async (api) => {
    assert.equal(await outcome(api.as(null), "{ open staff unruled }"), [
      { open: 1, staff: null, unruled: null },
      "FORBIDDEN staff",
      "FORBIDDEN unruled",
    ]);
    await api.as({ roles: ["staff"] }).is("{ staff }", 2);
    await api.as({ roles: ["staff"] }).fails("{ readGuarded { id } }", "FORBIDDEN");
    await api.as(ada).fails(write("createPlain(input: {})"), "FORBIDDEN");
  });
  await withEngine(schema, { hooks, implicitAllow: true, adminRole: "root" }, async (api) => {
    await api.as(null).data(write("createPlain(input: {})"));
    await api.as({ roles: ["admin"] }).fails("{ readGuarded { id } }", "FORBIDDEN");
    await api.as({ roles: ["root"] }).ids("readGuarded", []);
  });
});

test(
  "a caller who may write a row but not read it succeeds, and gets nothing back",
  on(`type Enquiry @allow(role: "anyone", to: [CREATE]) { id: ID!  text: String }`, {}, async (api) => {
    await api.as(null).is(`mutation { createEnquiry(input: { id: "e", text: "hello" }) { id text } }`, []);
    await api.ids("readEnquiry", ["e"]);
  }),
);

test(
  "a many-to-many or one-to-one link needs UPDATE on both rows and on any displaced, unless the field has rules",
  on(
    `type Band @allow(role: "user", to: [READ]) @allow(role: "user", to: [WRITE], ${MINE}) {
       id: ID!  owner: String
       halls: [Hall!]! @relation(name: "plays")
       home: Hall @relation(name: "home")
       likes: [Hall!]! @relation(name: "likes") @allow(role: "user", to: [ALL], ${MINE})
     }
     type Hall @allow(role: "user", to: [READ]) @allow(role: "user", to: [WRITE], ${MINE}) {
       id: ID!  owner: String
       bands: [Band!]! @relation(name: "plays")
       resident: Band @relation(name: "home")
       fans: [Band!]! @relation(name: "likes")
     }`,
    {
      Band: [
        { id: "mine", owner: "ada", halls: ["far"] },
        { id: "theirs", owner: "bo", home: "let" },
      ],
      Hall: [
        { id: "near", owner: "ada" },
        { id: "let", owner: "ada" },
        { id: "far", owner: "bo" },
        { id: "other", owner: "bo" },
      ],
    },
    async (api) => {
      const user = api.as(ada);
      const band = (change) => write(`updateBand(input: { id: "mine", ${change} })`);
      for (const change of [
        `halls: { connect: ["other"] }`,
        `halls: { disconnect: ["far"] }`,
        `halls: { set: [] }`,
        `home: { connect: "far" }`,
        `home: { connect: "let" }`,
      ]) {
        await user.fails(band(change), "FORBIDDEN");
      }
      await user.fails(
        write(`createBand(input: { owner: "ada", halls: { connect: ["far"] } })`),
        "FORBIDDEN",
      );
      await user.fails(
        write(`updateHall(input: { id: "let", resident: { disconnect: true } })`),
        "FORBIDDEN",
      );
      await user.fails(
        write(`updateHall(input: { id: "near", fans: { connect: ["theirs"] } })`),
        "FORBIDDEN",
      );
      await user.data(
        band(`halls: { connect: ["near"] }, home: { connect: "near" }, likes: { connect: ["far"] }`),
      );
      await api.is(`{ getBand(id: "mine") { halls { id } home { id } likes { id } } }`, {
        halls: [{ id: "far" }, { id: "near" }],
        home: { id: "near" },
        likes: [{ id: "far" }],
      });
    },
  ),
);

test(
  "force, restore and reading deleted rows need DELETE",
  on(
    `type Card @softDelete @allow(role: "anyone", to: [READ]) @allow(role: "user", to: [DELETE], ${MINE}) { id: ID!  owner: String }`,
    {
      Card: [
        { id: "a", owner: "ada" },
        { id: "b", owner: "bo" },
      ],
    },
    async (api) => {
      await api.data(write("deleteManyCard(all: true)"));
      await api.as(null).fails("{ readCard(deleted: ONLY) { id } }", "FORBIDDEN");
      await api.as(null).fails(write(`restoreCard(input: { id: "a" })`), "FORBIDDEN");
      await api.as(null).fails(write(`deleteCard(input: { id: "a" }, force: true)`), "FORBIDDEN");
      await api.as(ada).ids("readCard(deleted: INCLUDE)", ["a"]);
      await api.as(ada).run(write(`restoreCard(input: { id: "b" })`));
      await api.as(ada).run(write(`deleteCard(input: { id: "b" }, force: true)`));
      await api.as(ada).data(write(`restoreCard(input: { id: "a" })`));
      await api.ids("readCard(deleted: ONLY)", ["b"]);
    },
  ),
);

const staff = (use) =>
  on(
    `type Desk @allow(role: "user", to: [ALL]) { id: ID!  workers: [Worker!]!  sitter: Worker @relation(name: "sits") }
     type Worker @history @allow(role: "user", to: [ALL]) {
       id: ID!
       name: String
       pay: Int @allow(role: "payroll", to: [ALL]) @allow(role: "user", to: [READ], where: { id: { eq: "$auth.sub" } })
       badge: String @unique @allow(role: "payroll", to: [ALL])
       notes: String @search @allow(role: "payroll", to: [ALL])
       desk: Desk @allow(role: "payroll", to: [ALL])
     }
     type Safe @allow(role: "payroll", to: [READ]) { id: ID! }`,
    {
      Desk: [{ id: "d" }],
      Worker: [
        { id: "ada", pay: 1, badge: "A" },
        { id: "bo", pay: 2, badge: "B", notes: "late", desk: "d" },
      ],
    },
    (api) => use(api.as(ada), api.as({ roles: ["payroll"] }), api),
  );

test(
  "a guarded field is forbidden at its own path, row by row",
  staff(async (user, payroll) => {
    assert.equal(await outcome(user, "{ readWorker { pay } }"), [
      { readWorker: [{ pay: 1 }, { pay: null }] },
      "FORBIDDEN readWorker.1.pay",
    ]);
    await payroll.is("{ readWorker(order: { pay: DESC }) { pay } }", [{ pay: 2 }, { pay: 1 }]);
  }),
);

test(
  "a guarded field cannot be read in a roundabout way",
  staff(async (user, payroll) => {
    for (const operation of [
      "{ readWorker(input: { not: { or: [{ pay: { gt: 1 } }] } }) { id } }",
      "{ readDesk(input: { workers: { pay: { gt: 1 } } }) { id } }",
      "{ readDesk(order: { sitter: { pay: ASC } }) { id } }",
      "{ readDesk(order: { workers_aggregate: { max: { pay: ASC } } }) { id } }",
      "{ pageWorker(order: { pay: ASC }) { edges { cursor } } }",
      "{ aggregateWorker { avg { pay } } }",
      "{ groupWorker(by: { pay: VALUE }) { count } }",
      "{ groupWorker(by: { desk: VALUE }) { count } }",
      "{ groupWorker(by: { name: VALUE }, having: { max: { pay: { gt: 1 } } }) { count } }",
      "{ groupWorker(by: { name: VALUE }, order: { sum: { pay: ASC } }) { count } }",
      "{ readWorker(input: { desk_isNull: true }) { id } }",
      `{ readWorker(search: "late") { id } }`,
      `{ getWorker(badge: "B") { id } }`,
      `{ getWorker(id: "bo") { revisions { data { pay } } } }`,
      write(`updateManyWorker(where: { pay: { gt: 1 } }, set: { name: "x" })`),
      write(`createDesk(input: { sitter: { connectBy: { badge: "B" } } })`),
      write(`createDesk(input: { sitter: { connectOrCreate: { where: { badge: "B" }, create: {} } } })`),
      write(`upsertWorker(input: { badge: "B" }, on: badge)`),
    ]) {
      await payroll.data(write(`updateWorker(input: { id: "bo", pay: 2 })`));
      await user.fails(operation, "FORBIDDEN");
    }
    const [{ id }] = await user.one(`mutation { cloneWorker(input: { id: "ada" }) { id } }`);
    await payroll.is(`{ getWorker(id: "${id}") { pay badge notes desk { id } } }`, {
      pay: null,
      badge: null,
      notes: null,
      desk: null,
    });
  }),
);

test(
  "writing a guarded field needs a rule of its own, from either side of a relation",
  staff(async (user, payroll) => {
    for (const field of [
      `createWorker(input: { pay: 9 })`,
      `updateWorker(input: { id: "ada", pay: 9 })`,
      `updateWorker(input: { id: "ada", pay: null })`,
      `updateWorker(input: { id: "ada", pay_add: 9 })`,
      `upsertWorker(input: { id: "ada", pay: 9 })`,
      `updateManyWorker(all: true, set: { pay: 9 })`,
      `updateWorker(input: { id: "ada", desk: { connect: "d" } })`,
      `updateDesk(input: { id: "d", workers: { connect: ["ada"] } })`,
      `updateDesk(input: { id: "d", workers: { disconnect: ["bo"] } })`,
      `updateDesk(input: { id: "d", workers: { create: [{}] } })`,
    ]) {
      await user.fails(write(field), "FORBIDDEN");
    }
    await user.data(write(`updateWorker(input: { id: "bo", name: "Bo" })`));
    await payroll.is(`mutation { updateWorker(input: { id: "bo", pay_add: 1 }) { pay } }`, [{ pay: 3 }]);
  }),
);

test(
  "introspection and _model show only what the caller could use",
  staff(async (user, payroll, host) => {
    const INTROSPECT =
      "{ __schema { types { name fields { name args { name } } inputFields { name } enumValues { name } } } _model }";
    const words = async (api) => JSON.stringify(await api.data(INTROSPECT));
    assert.match(await words(payroll), /Safe.*badge|badge.*Safe/);
    assert.not.match(await words(user), /Safe|badge|notes/);
    assert.match(await words(user), /"pay"/);
    assert.not.match(await words(host.as(null)), /Worker|Desk/);
    await user.is(`{ __type(name: "Safe") { name } }`, null);
    await user.fails("{ readSafe { id } }", "FORBIDDEN");
  }),
);

test(
  "a clone does not copy a field that is absent from results",
  on(
    `type Door { id: ID!  code: String @writeOnly  known: String @resolver }`,
    { Door: [{ id: "a", code: "1234" }] },
    async (api) => {
      await api.is(`mutation { cloneDoor(input: { id: "a" }) { known } }`, [{ known: null }]);
      await api.is(`{ getDoor(id: "a") { known } }`, { known: "1234" });
    },
    { hooks: { Door: { fields: { known: ({ code }) => code } } } },
  ),
);

test(
  "a hidden row is in no event and no live query",
  forum(async (_user, host) => {
    const follow = (operation) => host.engine.subscribe(operation, {}, { auth: ada });
    const streams = ["createdTopic", "updatedTopic", "deletedTopic"].map((field) =>
      follow(`subscription { row: ${field} { id } }`),
    );
    const live = follow("subscription { aggregateTopic { count } }");
    const firsts = streams.map((stream) => stream.next());
    assert.equal((await live.next()).value, { data: { aggregateTopic: { count: 2 } } });

    await host.data(write(`createTopic(inputs: [{ id: "x" }, { id: "y" }, { id: "z", open: true }])`));
    assert.equal((await live.next()).value, { data: { aggregateTopic: { count: 3 } } });
    for (const id of ["x", "z"]) await host.data(write(`updateTopic(input: { id: "${id}", score: 1 })`));
    for (const id of ["x", "z"]) await host.data(write(`deleteTopic(input: { id: "${id}" })`));
    for (const { value } of await Promise.all(firsts)) assert.equal(value, { data: { row: { id: "z" } } });
  }),
);

test(
  "a file is served under its row's rules and its field's",
  on(
    `type Scan @allow(role: "anyone", to: [READ], where: { open: { eq: true } }) {
       id: ID!  open: Boolean  page: File  original: File @allow(role: "user", to: [READ])
     }`,
    {},
    async (api) => {
      const file = { name: "a.txt", contentType: "text/plain", data: "YQ==" };
      const scans = await api.one(
        "mutation ($inputs: [CreateScanInput!]) { createScan(inputs: $inputs) { page { url } original { url } } }",
        { inputs: [true, false].map((open) => ({ open, page: file, original: file })) },
      );
      const served = async ({ url }) => (await api.engine.fetch(new URL(url, "http://localhost"))).ok;
      assert.equal(await Promise.all(scans.flatMap(Object.values).map(served)), [true, false, false, false]);
    },
  ),
);

test(
  "a guarded value shows in no message, node id or cursor, and is not erased along with its embedded object",
  on(
    `type Terms @embedded { note: String  bonus: Int @allow(role: "payroll", to: [ALL]) }
     type Hire @allow(role: "user", to: [ALL]) { id: ID!  terms: Terms  pay: Int @allow(role: "user", to: [UPDATE]) }
     type Permit @allow(role: "user", to: [READ]) { number: String! @id @allow(role: "payroll", to: [READ])  kind: String }`,
    { Hire: [{ id: "h", pay: 77, terms: { bonus: 1 } }], Permit: [{ number: "123" }] },
    async (api) => {
      const user = api.as(ada);
      const hire = (change) => write(`updateHire(input: { id: "h", ${change} })`);
      assert.not.match(await user.fails(hire("pay_add: 2147483647"), "BAD_USER_INPUT"), /\d{4}/);
      for (const operation of [
        hire(`terms: { note: "x" }`),
        hire("terms: null"),
        "{ readPermit { nodeId } }",
        "{ pagePermit { edges { cursor } } }",
        `{ getPermit(number: "123") { kind } }`,
      ]) {
        await user.fails(operation, "FORBIDDEN");
      }
    },
  ),
);

test.run();
