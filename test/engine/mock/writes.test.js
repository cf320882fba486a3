import { test } from "uvu";
import * as assert from "uvu/assert";
import { rejection } from "../../support/rejection.js";
import { askerOf, ids, ROWS, withMock } from "./forum.js";

const CREATE = `mutation { createTopic(input: { title: "Ivy", tagIds: ["seed"], clientMutationId: "m" }) {
  clientMutationId errors { message } topicEdge { node { title } }
  topic { body state pinned votes createdAt replies { id } author { id } tags { id topics { title } } } } }`;

test("a created row is in its payload and in later reads, and a fork has its own", () =>
  withMock({ load: ROWS, now: "2030-01-01T00:00:00Z" }, async (ask, engine) => {
    await using fork = await engine.fork();
    assert.equal(await ask(CREATE), {
      clientMutationId: "m",
      errors: [],
      topicEdge: { node: { title: "Ivy" } },
      topic: {
        body: null,
        state: "OPEN",
        pinned: false,
        votes: 0,
        createdAt: "2030-01-01T00:00:00.000Z",
        replies: [],
        author: { id: "ann" },
        tags: [{ id: "seed", topics: [{ title: "Ivy" }] }],
      },
    });
    const count = "{ viewer { topics { totalCount } } }";
    assert.equal(
      [await ask(count), await askerOf(fork)(count)],
      [{ topics: { totalCount: 3 } }, { topics: { totalCount: 2 } }],
    );
  }));

test("updates, verbs, links and deletes keep both sides of a relation in step", () =>
  withMock({ load: ROWS }, async (ask, engine) => {
    const moved = await ask(
      `mutation { editTopic(id: "t1", authorId: "bob") { title author { topics { nodes { id } } } } }`,
    );
    assert.equal([moved.title, ids(moved.author.topics.nodes)], ["Moss", "t1 t2"]);
    assert.equal(await ask(`mutation { closeTopic(topicId: "t1") { topic { state } } }`), {
      topic: { state: "CLOSED" },
    });
    assert.equal(await ask(`mutation { togglePinned(id: "t1") { pinned } }`), { pinned: true });
    assert.is(
      ids((await ask(`mutation { addTagToTopic(topicId: "t1", tagId: "seed") { tags { id } } }`)).tags),
      "soil seed",
    );
    assert.is(
      ids((await ask(`mutation { removeTagFromTopic(topicId: "t1", tagId: "soil") { tags { id } } }`)).tags),
      "seed",
    );
    assert.equal(await ask(`mutation { addReply(topicId: "t1", body: "No") { topic { replyCount } } }`), {
      topic: { replyCount: 2 },
    });
    assert.equal(await ask(`mutation { deleteTopic(id: "t1") { deletedTopicId } }`), {
      deletedTopicId: "t1",
    });
    assert.equal(await ask(`{ nodes(ids: ["t1", "r1", "seed"]) { ... on Tag { topics { id } } } }`), [
      null,
      null,
      { topics: [] },
    ]);

    const { data, errors } = await engine.execute(
      `mutation { editTopic(id: "t2", title: "Lost", authorId: "nobody") { id } }`,
    );
    assert.equal([data, errors[0].extensions.code], [{ editTopic: null }, "NOT_FOUND"]);
    assert.equal(await ask(`{ topic(id: "t2") { title } }`), { title: "Ferns" });
    assert.type(await ask("mutation { ping }"), "string");
  }));

test("subscriptions hear of the writes that their names and arguments ask for", () =>
  withMock({ load: ROWS }, async (ask, engine) => {
    const [added, deleted, live] = [
      `replyAdded(topicId: "t3") { body }`,
      "topicDeleted",
      `topic(id: "t3") { replyCount }`,
    ].map((field) => engine.subscribe(`subscription { ${field} }`));
    const next = async (stream) => (await stream.next()).value.data;
    assert.equal(await next(live), { topic: { replyCount: 0 } });
    await ask(
      `mutation { a: addReply(topicId: "t1", body: "Other") { id }  b: addReply(topicId: "t3", body: "Mine") { id } }`,
    );
    assert.equal(
      [await next(added), await next(live)],
      [{ replyAdded: { body: "Mine" } }, { topic: { replyCount: 1 } }],
    );
    await ask(`mutation { deleteTopic(id: "t2") { deletedTopicId } }`);
    assert.equal(await next(deleted), { topicDeleted: "t2" });
    await engine.close();
    assert.is((await added.next()).done, true);
  }));

test("a client that asks for patches gets them for a live query, and events whole", () =>
  withMock({ load: ROWS }, async (ask, engine) => {
    async function follow(field) {
      const search = new URLSearchParams({
        query: `subscription { ${field} }`,
        extensions: '{"patch":true}',
      });
      const { body } = await engine.fetch(`/graphql?${search}`, { headers: { accept: "text/event-stream" } });
      const reader = body.pipeThrough(new TextDecoderStream()).getReader();
      return async function next() {
        const [, json] = /^data: (.+)/m.exec((await reader.read()).value) ?? [];
        return json ? JSON.parse(json) : next();
      };
    }
    const [deleted, live] = [await follow("topicDeleted"), await follow('topic(id: "t2") { id }')];
    await live();
    for (const id of ["t2", "t3"]) await ask(`mutation { deleteTopic(id: "${id}") { deletedTopicId } }`);
    assert.equal(
      [await deleted(), await deleted(), await live()],
      [
        { data: { topicDeleted: "t2" } },
        { data: { topicDeleted: "t3" } },
        { patch: [{ op: "replace", path: "/data/topic", value: null }] },
      ],
    );
  }));

test("a transaction that throws leaves nothing", () =>
  withMock({ load: ROWS }, async (ask, engine) => {
    const work = async (tx) => {
      await tx.execute(CREATE);
      throw new Error(`${(await tx.execute("{ topics { totalCount } }")).data.topics.totalCount} topics`);
    };
    assert.is((await rejection(engine.transaction(work))).message, "4 topics");
    assert.equal(await ask("{ topics { totalCount } }"), { totalCount: 3 });
  }));

test("a hook overrides any field, and reads and writes through the generated API", () => {
  const hooks = `export default {
    Query: {
      async weather({ city }, ctx) {
        const { data } = await ctx.execute('{ aggregateTopic(input: { author: { login: { eq: "ann" } } }) { count } }');
        return { city, degrees: data.aggregateTopic.count };
      },
      user: () => "bob",
    },
    Mutation: {
      async ping(_, ctx) {
        const { errors } = await ctx.execute('mutation { updateTopic(input: { id: "t3", votes: 7, author: { connect: "bob" } }) { id } deleteReply(input: { id: "r1" }) { id } createTag(input: { id: "new", name: "New" }) { id } }');
        return errors ? errors[0].message : "done";
      },
    },
    Topic: { fields: { body: (row) => row.title.toUpperCase() } },
  }`;
  return withMock({ load: ROWS, hooks }, async (ask) => {
    assert.equal(await ask(`{ weather(city: "Oslo") { city degrees } }`), { city: "Oslo", degrees: 2 });
    assert.is(await ask("mutation { ping }"), "done");
    assert.equal((await ask(`{ user(login: "") { topics { nodes { body votes } } } }`)).topics.nodes, [
      { body: "FERNS", votes: 9 },
      { body: "OAKS", votes: 7 },
    ]);
    assert.equal(await ask(`{ nodes(ids: ["r1", "new"]) { ... on Tag { name } } }`), [null, { name: "New" }]);
  });
});

test("a hook that enqueues is told that a mock has no jobs", () => {
  const hooks = { Mutation: { ping: async (_, ctx) => ctx.enqueue("tidy") } };
  return withMock({ hooks }, async (_, engine) =>
    assert.match((await engine.execute("mutation { ping }")).errors[0].message, "A mock has no jobs"),
  );
});

test("an API in the style of Hasura is bound too", () => {
  const schema = `
    enum order_by { asc desc }
    input Int_exp { _eq: Int  _gte: Int }  input String_exp { _ilike: String }
    input pets_bool_exp { age: Int_exp  name: String_exp  _not: pets_bool_exp }
    input pets_order_by { age: order_by }  input pets_input { name: String  age: Int }  input pets_pk { id: Int! }
    type pets { id: Int!  name: String!  age: Int! }
    type pets_mutation_response { affected_rows: Int!  returning: [pets!]! }
    type pets_aggregate_fields { count: Int! }  type pets_aggregate { aggregate: pets_aggregate_fields  nodes: [pets!]! }
    type query_root { pets(where: pets_bool_exp, order_by: [pets_order_by!], limit: Int, offset: Int): [pets!]!  pets_aggregate(where: pets_bool_exp): pets_aggregate! }
    type mutation_root {
      insert_pets(objects: [pets_input!]!): pets_mutation_response
      update_pets_by_pk(pk_columns: pets_pk!, _set: pets_input, _inc: pets_input): pets
      delete_pets(where: pets_bool_exp!): pets_mutation_response
    }
    schema { query: query_root  mutation: mutation_root }`;
  return withMock({ schema, load: { pets: [] } }, async (ask) => {
    const objects = `[{ name: "Rex", age: 3 }, { name: "Tom", age: 8 }, { name: "Roy", age: 5 }]`;
    assert.equal(
      await ask(`mutation { insert_pets(objects: ${objects}) { affected_rows returning { id } } }`),
      { affected_rows: 3, returning: [{ id: 1 }, { id: 2 }, { id: 3 }] },
    );
    assert.equal(
      await ask(
        `mutation { update_pets_by_pk(pk_columns: { id: 1 }, _set: { name: "Rix" }, _inc: { age: 1 }) { name age } }`,
      ),
      { name: "Rix", age: 4 },
    );
    assert.is(
      ids(
        await ask(`{ pets(where: { name: { _ilike: "r%" } }, order_by: { age: desc }, offset: 1) { id } }`),
      ),
      "1",
    );
    assert.equal(
      await ask(`mutation { delete_pets(where: { _not: { age: { _gte: 5 } } }) { affected_rows } }`),
      { affected_rows: 1 },
    );
    assert.equal(await ask("{ pets_aggregate { aggregate { count } } }"), { aggregate: { count: 2 } });
  });
});

test("the next number for a key does not depend on what was looked up before", () => {
  const schema = `type User { id: Int!  login: String! }
    type Query { user(login: String!): User }  type Mutation { createUser(login: String!): User! }`;
  return withMock({ schema }, async (ask) => {
    assert.equal(await ask('{ user(login: "ann") { login } }'), { login: "ann" });
    assert.equal(await ask('mutation { createUser(login: "bob") { id } }'), { id: 11 });
  });
});

test.run();
