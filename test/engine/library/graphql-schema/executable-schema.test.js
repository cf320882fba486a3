import { ApolloServer } from "@apollo/server";
import { extendSchema, graphql, parse, subscribe } from "graphql";
import { createYoga } from "graphql-yoga";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";
import { withLog } from "../../../support/log.js";

const OPEN = `@allow(role: "anyone", to: [ALL])`;
const schema = `
  scalar Tag
  interface Work { id: ID!  title: String }
  type Book implements Work ${OPEN} {
    id: ID!  title: String @unique  price: Decimal  tag: Tag  cover: File  shelf: Shelf
    margin: Int @allow(role: "staff", to: [READ])
  }
  type Film implements Work ${OPEN} { id: ID!  title: String  minutes: Int }
  type Shelf @allow(role: "user", to: [READ], where: { keeper: { eq: "$auth.sub" } }) { id: ID!  keeper: String  books: [Book!]! }
  type Loan ${OPEN} { id: ID!  shelf: Shelf! }
  type Mutation { ping: String @allow(role: "anyone") }`;

const options = {
  hooks: { scalars: { Tag: (value) => `#${value}` }, Mutation: { ping: () => "pong" } },
  rows: {
    Shelf: [{ id: "s1", keeper: "ada" }],
    Book: [
      { id: "b1", title: "Emma", price: "0.10", shelf: "s1", margin: 5 },
      { id: "b2", title: "Ulysses" },
    ],
    Film: [{ id: "f1", title: "Up", minutes: 96 }],
    Loan: [{ id: "l1", shelf: "s1" }],
  },
};

const plain = (value) => JSON.parse(JSON.stringify(value));
const withoutLocations = ({ data, errors }) =>
  plain({
    data,
    errors: errors?.map(({ message, path, extensions: { code } }) => ({ message, path, code })),
  });

const yogaOn = (engine) =>
  createYoga({
    schema: engine.schema,
    logging: false,
    context: ({ request }) => ({ auth: JSON.parse(request.headers.get("x-claims") ?? "null") ?? undefined }),
  });

/** Each gives `use` a function that runs an operation in that server. */
const HOSTS = {
  Yoga(engine, use) {
    const yoga = yogaOn(engine);
    return use(async (query, variables, auth) => {
      const headers = { "content-type": "application/json", "x-claims": JSON.stringify(auth ?? null) };
      const body = JSON.stringify({ query, variables });
      return (await yoga.fetch("http://localhost/graphql", { method: "POST", headers, body })).json();
    });
  },
  async "Apollo Server"(engine, use) {
    const server = new ApolloServer({ schema: engine.schema });
    await server.start();
    try {
      await use(async (query, variables, auth) => {
        const { body } = await server.executeOperation({ query, variables }, { contextValue: { auth } });
        return plain(body.singleResult);
      });
    } finally {
      await server.stop();
    }
  },
};

for (const [name, host] of Object.entries(HOSTS)) {
  const mounted = (use) => () =>
    withEngine(schema, options, (api) => host(api.engine, (run) => use(run, api)));

  test(
    `${name} gives the engine's own results and errors, for each caller`,
    mounted(async (run, api) => {
      const operations = [
        [
          `{ a: readBook(limit: 1) { title: id id: title price } b: readBook(order: { id: DESC }) { __typename nodeId } }`,
        ],
        [`{ readWork { title ... on Film { minutes } ...B } } fragment B on Book { shelf { id } }`],
        [
          `query ($n: Int = 1, $more: Boolean!) { pageBook(first: $n) { edges { cursor } totalCount @include(if: $more) } }`,
          { more: true },
        ],
        [`{ readBook { id margin } }`],
        [`{ getLoan(id: "l1") { shelf { id } } aggregateFilm { count } }`],
        [`{ getFilm(id: "f1") { id } readFilm { id } readLoan { shelf { id } } }`],
        [`{ getShelf(id: "s1") { books { id } } __type(name: "Film") { name } }`],
        [`mutation { updateBook(input: { id: "b2", tag: "old" }) { tag } ping }`],
        [`mutation ($tag: Tag) { updateBook(input: { id: "b2", tag: $tag }) { tag } }`, { tag: "new" }],
      ];
      for (const auth of [undefined, { sub: "ada" }, { sub: "bo", roles: ["staff"] }]) {
        for (const [query, variables] of operations) {
          const [theirs, ours] = [
            await run(query, variables, auth),
            await api.as(auth ?? null).run(query, variables),
          ];
          assert.fixture(
            JSON.stringify(withoutLocations(theirs), null, 1),
            JSON.stringify(withoutLocations(ours), null, 1),
          );
          assert.equal(
            theirs.errors?.map(({ locations }) => locations),
            ours.errors?.map(({ locations }) => locations),
          );
        }
      }
    }),
  );

  test(
    `in ${name} a mutation is one transaction, and on failure every field fails`,
    mounted(async (run, api) => {
      const { data, errors } = await run(`mutation {
        ping
        first: createBook(input: { id: "b3" }) { id }
        second: createBook(input: { title: "Emma" }) { id }
      }`);
      assert.equal(
        [data, errors.map(({ path, extensions }) => [path, extensions.code])],
        [
          null,
          [
            [["ping"], "UNIQUE_VIOLATION"],
            [["second"], "UNIQUE_VIOLATION"],
          ],
        ],
      );
      await api.ids("readBook", ["b1", "b2"]);

      const twice = `mutation { a: createFilm(input: {}) { title } b: createFilm(input: {}) { title } }`;
      await Promise.all([run(twice), run(twice)]);
      await api.is("{ aggregateFilm { count } }", { count: 5 });
    }),
  );
}

test("Yoga streams a subscription, and takes an upload", () =>
  withEngine(schema, options, async (api) => {
    const yoga = yogaOn(api.engine);
    const query = encodeURIComponent("subscription { books: aggregateBook { count } }");
    const { body } = await yoga.fetch(`http://localhost/graphql?query=${query}`, {
      headers: { accept: "text/event-stream" },
    });
    const reader = body.getReader();
    async function next() {
      const data = /^data: (.*)$/m.exec(Buffer.from((await reader.read()).value).toString());
      return data ? JSON.parse(data[1]) : next();
    }
    assert.equal(await next(), { data: { books: { count: 2 } } });

    const form = new FormData();
    form.set(
      "operations",
      JSON.stringify({
        query:
          "mutation ($f: Upload) { createBook(input: { cover: $f }) { cover { name contentType size } } }",
        variables: { f: null },
      }),
    );
    form.set("map", '{"0":["variables.f"]}');
    form.set("0", new File(["abc"], "a.txt", { type: "text/plain" }));
    const response = await yoga.fetch(
      new Request("http://localhost/graphql", { method: "POST", body: form }),
    );
    assert.equal(await response.json(), {
      data: { createBook: [{ cover: { name: "a.txt", contentType: "text/plain", size: 3 } }] },
    });

    assert.equal(await next(), { data: { books: { count: 3 } } });
    await reader.cancel();
  }));

test("a subscription follows its caller's rules", () =>
  withEngine(schema, options, async (api) => {
    const document = parse("subscription { createdShelf { name: id } }");
    const events = await subscribe({
      schema: api.engine.schema,
      document,
      contextValue: { auth: { sub: "bo" } },
    });
    const first = events.next();
    await api.data(
      `mutation { createShelf(inputs: [{ id: "hers", keeper: "ada" }, { id: "his", keeper: "bo" }]) { id } }`,
    );
    assert.equal(plain((await first).value), { data: { createdShelf: { name: "his" } } });
    await events.return();
  }));

test("a context without claims is anonymous, whatever it holds", () =>
  withEngine(schema, options, async ({ engine }) => {
    for (const contextValue of [undefined, {}, { auth: false }, { auth: "admin" }]) {
      const { errors } = await graphql({
        schema: engine.schema,
        source: "{ readShelf { id } }",
        contextValue,
      });
      assert.is(errors[0].extensions.code, "FORBIDDEN");
    }
  }));

test("a host may add fields of its own, at the root and on stored types", () =>
  withLog(() =>
    withEngine(schema, options, async ({ engine }) => {
      const additions =
        "extend type Query { hello(to: String): Note } type Note { text: String } extend type Book { loud: String }";
      const extended = extendSchema(engine.schema, parse(additions));
      extended.getType("Book").getFields().loud.resolve = ({ title }) => title?.toUpperCase();
      const result = await graphql({
        schema: extended,
        source: `query ($to: String) { hello(to: $to) { ...N } getBook(id: "b1") { title loud } only: getBook(id: "b2") { loud } } fragment N on Note { text }`,
        variableValues: { to: "you" },
        rootValue: { hello: ({ to }) => ({ text: `hello ${to}` }) },
      });
      assert.equal(plain(result), {
        data: {
          hello: { text: "hello you" },
          getBook: { title: "Emma", loud: "EMMA" },
          only: { loud: null },
        },
      });
    }),
  ));

test.run();
