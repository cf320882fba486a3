// The habits of the servers and generators that people's APIs come from.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withMock } from "./forum.js";

test("Hasura's updates go by `where`, and its inserts by `on_conflict`", () =>
  withMock(
    {
      schema: `
        type jobs { id: Int!  title: String! }
        input Ints { _gt: Int }
        input jobs_bool_exp { id: Ints }
        input jobs_input { id: Int  title: String }
        enum jobs_column { title }
        input jobs_on_conflict { update_columns: [jobs_column!]! }
        type jobs_mutation_response { affected_rows: Int! }
        type Query { jobs: [jobs!]! }
        type Mutation {
          update_jobs(where: jobs_bool_exp!, _set: jobs_input): jobs_mutation_response
          insert_jobs(objects: [jobs_input!]!, on_conflict: jobs_on_conflict): jobs_mutation_response
          delete_jobs_by_pk(id: Int!): jobs
        }`,
      load: { jobs: [1, 2, 3].map((id) => ({ id, title: "old" })) },
    },
    async (ask) => {
      const upsert = (columns) =>
        `insert_jobs(objects: [{ id: 1, title: "up" }], on_conflict: { update_columns: [${columns}] })`;
      for (const [write, affected_rows] of [
        [`update_jobs(where: { id: { _gt: 1 } }, _set: { title: "new" })`, 2],
        [upsert(""), 0],
        [upsert("title"), 1],
      ])
        assert.equal(await ask(`mutation { ${write} { affected_rows } }`), { affected_rows });
      assert.equal(await ask("{ jobs { title } }"), [{ title: "up" }, { title: "new" }, { title: "new" }]);
      assert.is(await ask("mutation { delete_jobs_by_pk(id: 9) { id } }"), null);
    },
  ));

test("PostGraphile's relations follow the columns that they are named for", () =>
  withMock(
    {
      schema: `
        type Book { id: Int!  authorId: Int  editorId: Int  personByAuthorId: Person  personByEditorId: Person }
        type Person { id: Int!  booksByAuthorId: [Book!]!  booksByEditorId: [Book!]! }
        type Query { personById(id: Int!): Person }`,
      load: { Person: [{ id: 1 }, { id: 2 }], Book: [{ id: 7, authorId: 2, editorId: 1 }] },
    },
    async (ask) =>
      assert.equal(
        await ask(
          "{ personById(id: 2) { booksByAuthorId { personByEditorId { id } } booksByEditorId { id } } }",
        ),
        { booksByAuthorId: [{ personByEditorId: { id: 1 } }], booksByEditorId: [] },
      ),
  ));

const NEWS = {
  schema: `
    enum Change { CREATED UPDATED DELETED }
    enum Mood { GLAD SAD }
    type User { id: ID! }
    type Story { id: ID!  title: String!  votes: [Vote!]!  reactions: [Reaction!]!  readers: [User!]! }
    type Vote { id: ID!  story: Story!  userId: ID! }
    type Reaction { id: ID!  mood: Mood! }
    type Feed { id: ID!  stories: [Story!]!  count: Int! }
    type StoryEvent { mutation: Change!  data: Story! }
    input Paging { page: Int  limit: Int }
    input Notice { channelId: ID! }
    input AddReaders { storyId: ID!  readerIds: [ID!]!  notice: Notice }
    type Query { me: User  feed(paginationInput: Paging): Feed! }
    type Mutation {
      vote(storyId: ID!): Vote
      createStory(title: String!): Story
      removeReaction(subjectId: ID!, mood: Mood!): Reaction
      addReadersToStory(input: AddReaders!): Story
    }
    type Subscription { story: StoryEvent! }`,
  load: {
    User: [{ id: "ann" }],
    Vote: [],
    Story: [
      { id: "a", readers: [], reactions: ["GLAD", "SAD"].map((mood) => ({ id: mood, mood })) },
      { id: "b" },
    ],
  },
};

test("a page with an id of its own is still a page", () =>
  withMock(NEWS, async (ask) =>
    assert.equal(await ask("{ feed(paginationInput: { page: 2, limit: 1 }) { count stories { id } } }"), {
      count: 2,
      stories: [{ id: "b" }],
    }),
  ));

test("mutations find their rows by a noun, a parent's id, or two ids among other inputs", () =>
  withMock(NEWS, async (ask) => {
    assert.equal(await ask(`mutation { vote(storyId: "b") { story { id votes { userId } } } }`), {
      story: { id: "b", votes: [{ userId: "ann" }] },
    });
    await ask(`mutation { removeReaction(subjectId: "a", mood: SAD) { id } }`);
    assert.equal(
      await ask(
        `mutation { addReadersToStory(input: { storyId: "a", readerIds: ["ann"] }) { readers { id } reactions { id } } }`,
      ),
      { readers: [{ id: "ann" }], reactions: [{ id: "GLAD" }] },
    );
  }));

test("a subscription whose result names the change hears of writes", () =>
  withMock(NEWS, async (ask, engine) => {
    const events = await engine.subscribe("subscription { story { mutation data { title } } }");
    const first = events.next();
    await ask(`mutation { createStory(title: "New") { id } }`);
    assert.equal((await first).value.data, { story: { mutation: "CREATED", data: { title: "New" } } });
  }));

test("a hook reads and writes relations to interfaces and unions through the generated API", () =>
  withMock(
    {
      schema: `
        interface Actor { login: String! }
        type User implements Actor { id: ID!  login: String! }
        type Bot implements Actor { id: Int!  login: String! }
        union Watcher = User | Bot
        type Issue { id: ID!  author: Actor  watchers: [Watcher!]! }
        type Query { issue(id: ID!): Issue }
        type Mutation { run(operation: String!): String }`,
      load: {
        User: [{ id: "1", login: "ann" }],
        Bot: [{ id: 1, login: "ci" }],
        Issue: [
          { id: "i", author: { __typename: "Bot", id: 1 }, watchers: [{ __typename: "User", id: "1" }] },
        ],
      },
      hooks: {
        Mutation: { run: async ({ operation }, ctx) => JSON.stringify(await ctx.execute(operation)) },
      },
    },
    async (ask) => {
      const run = async (operation) =>
        JSON.parse(await ask("mutation ($operation: String!) { run(operation: $operation) }", { operation }));
      const selection = "{ author { login } watchers { __typename } }";
      assert.equal(await run(`{ readIssue ${selection} }`), {
        data: { readIssue: [{ author: { login: "ci" }, watchers: [{ __typename: "User" }] }] },
      });
      await run(
        `mutation { updateIssue(input: { id: "i", author: { User: { connect: "1" } }, watchers: { Bot: { connect: 1 } } }) { id } }`,
      );
      assert.equal(await ask(`{ issue(id: "i") ${selection} }`), {
        author: { login: "ann" },
        watchers: [{ __typename: "User" }, { __typename: "Bot" }],
      });
    },
  ));

test.run();
