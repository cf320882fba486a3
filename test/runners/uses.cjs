// What must work under every runner and bundler. It throws if anything does not.
const SECRET = "a-test-secret-of-at-least-32-characters";

const schema = `
  type Note @allow(role: "user", to: [ALL]) { id: ID!  title: String!  by: Email  scan: Blob }
  type Mutation { logIn: String! @allow(role: "anonymous") }`;
const hooks = `export default {
  Note: { beforeCreate: (input: any) => ({ ...input, title: input.title.toUpperCase() }) },
  Mutation: { logIn: (_, ctx) => ctx.signToken({ sub: "ann", roles: ["user"] }) },
}`;

function expectSame(actual, expected) {
  if (JSON.stringify(actual) !== JSON.stringify(expected)) throw new Error(`Got ${JSON.stringify(actual)}`);
}

exports.use = async ({ openEngine, mockEngine }, sandbox) => {
  const engine = await openEngine({ schema, hooks, sandbox, jwtSecret: SECRET });
  const { data, errors } = await engine.execute("mutation { logIn }");
  expectSame(errors, undefined);
  const query = `mutation ($title: String!) { createNote(input: { title: $title, by: "a@example.com", scan: "AQI=" }) { title scan } }`;
  const response = await engine.fetch(new URL("https://notes.example/api"), {
    method: "POST",
    headers: { "content-type": "application/json", authorization: `Bearer ${data.logIn}` },
    body: JSON.stringify({ query, variables: { title: "moss" } }),
    signal: new AbortController().signal,
  });
  expectSame(await response.json(), { data: { createNote: [{ title: "MOSS", scan: "AQI=" }] } });

  const copy = await openEngine({ schema, hooks, sandbox, db: await engine.snapshot() });
  await copy.seed({ count: 2 });
  expectSame(await copy.execute("{ aggregateNote { count } }"), { data: { aggregateNote: { count: 3 } } });

  const api = "type Pet { id: ID!  name: String! }  type Query { pets(first: Int = 1): [Pet!]! }";
  const mock = await mockEngine({ schema: api, sandbox, load: { Pet: [{ name: "Rex" }, {}] } });
  expectSame(await mock.execute("{ pets { name } }"), { data: { pets: [{ name: "Rex" }] } });
  await Promise.all([engine, copy, mock].map((each) => each.close()));
};
