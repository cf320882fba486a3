import { ApolloClient, ApolloLink, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { GraphQLWsLink } from "@apollo/client/link/subscriptions";
import { Source } from "graphql";
import { SignJWT } from "jose";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openRuntime } from "../../../engine/open-runtime.ts";
import { serveProcess } from "../../../engine/server/serve-process.ts";
import { eventually, gather, metric, openSocket, withSocketClient } from "../../support/live.js";

const SECRET = "a secret that is long enough for HS256";
const OPEN = "type Todo { id: ID!  text: String! }";
const GUARDED = `type Todo @allow(role: "user", to: [ALL], where: { text: { eq: "$auth.sub" } }) { id: ID!  text: String! }`;

const served = (schema, use) => async () => {
  const { runtime } = await openRuntime([new Source(schema)], { jwtSecret: SECRET });
  const service = await serveProcess(runtime, { address: { host: "127.0.0.1", port: 0 }, faults: [] });
  try {
    await use(service.url);
  } finally {
    await service.close();
  }
};

async function bearer(sub, exp = Date.now() / 1000 + 3600) {
  const token = new SignJWT({ sub, exp }).setProtectedHeader({ alg: "HS256" });
  return `Bearer ${await token.sign(new TextEncoder().encode(SECRET))}`;
}

const create = (text) => `mutation { createTodo(input: { text: "${text}" }) { text } }`;
const errorsOf = ({ messages }) =>
  messages.filter(({ type }) => type === "error").map(({ id, payload }) => [id, payload[0].extensions.code]);

test(
  "Apollo Client keeps a list live, and an optimistic create with its own id appears exactly once",
  served(OPEN, (url) =>
    withSocketClient(url, {}, async (sockets) => {
      const list = gql`
        {
          readTodo {
            id
            text
          }
        }
      `;
      const [pushed, shown] = [[], []];
      // The mutation's answer is held until the live query has pushed the row, which is the order that doubles it.
      async function slowFetch(...call) {
        const response = await fetch(...call);
        if (call[1].body.includes("mutation")) await eventually(() => pushed.at(-1), ["mine"]);
        return response;
      }
      const link = ApolloLink.split(
        ({ operationType }) => operationType === "subscription",
        new GraphQLWsLink(sockets),
        new HttpLink({ uri: url, fetch: slowFetch }),
      );
      const client = new ApolloClient({ link, cache: new InMemoryCache() });

      const watched = client.watchQuery({ query: list });
      const watching = watched.subscribe(
        ({ data }) => data && shown.push(data.readTodo.map(({ text }) => text)),
      );
      await eventually(() => shown, [[]]);
      watched.subscribeToMore({
        document: gql`
          subscription {
            readTodo {
              id
              text
            }
          }
        `,
        updateQuery(_, { subscriptionData: { data } }) {
          pushed.push(data.readTodo.map(({ text }) => text));
          return data;
        },
      });
      await eventually(() => pushed, [[]]);

      const todo = { id: crypto.randomUUID(), text: "mine" };
      const creating = client.mutate({
        mutation: gql`
          mutation ($todo: CreateTodoInput) {
            createTodo(input: $todo) {
              id
              text
            }
          }
        `,
        variables: { todo },
        optimisticResponse: { createTodo: [{ __typename: "Todo", ...todo }] },
        update: (cache, { data }) =>
          cache.updateQuery({ query: list }, ({ readTodo }) => ({
            readTodo: [...readTodo.filter(({ id }) => id !== todo.id), ...data.createTodo],
          })),
      });
      assert.equal(
        client.readQuery({ query: list, optimistic: true }).readTodo.map(({ id }) => id),
        [todo.id],
      );
      await creating;

      await gather(
        sockets.iterate({ query: `mutation { createTodo(input: { id: "z", text: "theirs" }) { id } }` }),
      ).ended;
      await eventually(() => [...new Set(shown.map(String))], ["", "mine", "mine,theirs"]);
      watching.unsubscribe();
      client.stop();
    }),
  ),
);

test(
  "one socket carries queries, mutations, refusals and subscriptions, until each is completed",
  served(OPEN, async (url) => {
    const socket = await openSocket(url);
    await socket.subscribe("events", "subscription { createdTodo { text } }");
    await socket.subscribe("bad", "subscription { nothing }");
    await socket.subscribe('"', create("a"));
    socket.send({ type: "complete", id: "events" });
    await socket.subscribe('"', create("b"));
    await eventually(() => socket.messages.filter(({ type }) => type === "complete").length, 2);

    assert.equal(socket.results("events"), [{ text: "a" }]);
    assert.equal(socket.results('"'), [[{ text: "a" }], [{ text: "b" }]]);
    assert.equal(errorsOf(socket), [["bad", "GRAPHQL_VALIDATION_FAILED"]]);

    await socket.subscribe("live", "subscription { readTodo { id } }");
    assert.is(await metric(url, "sdlite_subscriptions"), 1);
    socket.socket.terminate();
    await eventually(() => metric(url, "sdlite_subscriptions"), 0);
  }),
);

test(
  "a breach of the protocol closes the socket with the protocol's code",
  served(OPEN, async (url) => {
    const subscription = {
      type: "subscribe",
      id: "1",
      payload: { query: "subscription { createdTodo { id } }" },
    };
    for (const [parameters, messages, code] of [
      [null, [subscription], 4401],
      [{}, [{ type: "connection_init" }], 4429],
      [{}, [subscription, subscription], 4409],
      [
        {},
        [
          { ...subscription, id: "é".repeat(200) },
          { ...subscription, id: "é".repeat(200) },
        ],
        4409,
      ],
      [{}, ["nonsense"], 4400],
      [{}, [{ ...subscription, payload: { query: 1 } }], 4400],
      [{}, [{ type: "connection_ack" }], 4400],
    ]) {
      const socket = await openSocket(url, parameters);
      messages.forEach(socket.send);
      assert.is((await socket.closed)[0], code, JSON.stringify(messages));
    }
    await eventually(() => metric(url, "sdlite_subscriptions"), 0);
  }),
);

test(
  "the caller is the token of the connection parameters or of the header, and a bad one is refused",
  served(GUARDED, async (url) => {
    const token = await bearer("ada");
    for (const [parameters, options] of [
      [{ Authorization: token }],
      [{ headers: { authorization: token } }],
      [{}, { headers: { authorization: token } }],
    ]) {
      const socket = await openSocket(url, parameters, options);
      await socket.subscribe("1", create("ada"));
      await eventually(() => socket.results("1"), [[{ text: "ada" }]]);
    }
    for (const authorization of [`${token}x`, await bearer("ada", 1), { token }]) {
      const [code, reason] = await (await openSocket(url, { authorization })).closed;
      assert.equal([code, reason.split(":")[0]], [4403, "UNAUTHENTICATED"]);
    }
  }),
);

test(
  "subscribers that stop reading their sockets are dropped, and the others go on",
  served(OPEN, async (url) => {
    const query = `subscription { createdTodo { ${[..."abcdefgh"].map((alias) => `${alias}: text`).join(" ")} } }`;
    const [stuck, reading] = [await openSocket(url), await openSocket(url)];
    await stuck.subscribe("1", query);
    await reading.subscribe("1", "subscription { createdTodo { id } }");
    stuck.socket.pause();
    const headers = { "content-type": "application/json", accept: "text/event-stream" };
    const unread = await fetch(url, { method: "POST", headers, body: JSON.stringify({ query }) });

    let writes = 0;
    while ((await metric(url, "sdlite_subscriptions")) > 1) {
      assert.ok(writes < 50, "100 MB went unread");
      await reading.subscribe(
        `write ${++writes}`,
        "mutation ($text: String!) { createTodo(input: { text: $text }) { id } }",
        {
          text: "x".repeat(250_000),
        },
      );
    }
    await eventually(() => reading.results("1").length, writes);
    stuck.socket.resume();
    await eventually(() => errorsOf(stuck), [["1", "LIMIT_EXCEEDED"]]);
    assert.match((await unread.text()).slice(-300), /"LIMIT_EXCEEDED".*\n\nevent: complete\n/);
  }),
);

test.run();
