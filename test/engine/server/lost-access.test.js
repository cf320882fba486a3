import { Source } from "graphql";
import { SignJWT } from "jose";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { execute } from "../../../engine/execute/execute.ts";
import { openRuntime } from "../../../engine/open-runtime.ts";
import { serveProcess } from "../../../engine/server/serve-process.ts";
import { eventually, gather, openSocket, withSocketClient } from "../../support/live.js";

const jwtSecret = "a secret that is long enough for HS256";
const SCHEMA = `type Todo @allow(role: "user", to: [ALL], where: { team: { in: "$auth.teams" } }) { id: ID!  team: String }`;

async function withServer(hooks, use, schema = SCHEMA) {
  const { runtime } = await openRuntime([new Source(schema)], { jwtSecret, hooks });
  const service = await serveProcess(runtime, { address: { host: "127.0.0.1", port: 0 }, faults: [] });
  const add = (id, team = "a") =>
    execute(runtime, { query: `mutation { createTodo(input: { id: "${id}", team: "${team}" }) { id } }` });
  try {
    await use(service.url, add);
  } finally {
    await service.close();
  }
}

async function bearer(seconds = 3600) {
  const token = new SignJWT({ sub: "ada", teams: ["a"], exp: Date.now() / 1000 + seconds });
  return `Bearer ${await token.setProtectedHeader({ alg: "HS256" }).sign(Buffer.from(jwtSecret))}`;
}

test("the stock client gets a new token when its own expires, and its subscription goes on", () =>
  withServer(undefined, async (url, add) => {
    const lifetimes = [1.5];
    const closes = [];
    const options = {
      connectionParams: async () => ({ authorization: await bearer(lifetimes.pop()) }),
      retryWait: async () => {},
      on: { closed: ({ code, reason }) => closes.push([code, reason.split(":")[0]]) },
    };
    await withSocketClient(url, options, async (client) => {
      const todos = gather(client.iterate({ query: "subscription { readTodo { id } }" }));
      await eventually(() => closes, [[4403, "UNAUTHENTICATED"]]);
      await add("later");
      await todos.latest([{ id: "later" }]);
    });
  }));

test("a mutation that is running when the token expires is answered before the socket closes", async () => {
  const [reached, released] = [Promise.withResolvers(), Promise.withResolvers()];
  const hooks = {
    Todo: { beforeCreate: ({ id }) => (id === "slow" ? (reached.resolve(), released.promise) : undefined) },
  };
  await withServer(hooks, async (url) => {
    const socket = await openSocket(url, { authorization: await bearer(3) });
    const query = `mutation { createTodo(input: { id: "slow", team: "a" }) { id } }`;
    socket.send({ type: "subscribe", id: "1", payload: { query } });
    await reached.promise;
    const late = Date.now() + 3050;
    await eventually(() => Date.now() > late, true);
    released.resolve();
    assert.equal(await socket.closed, [4403, "UNAUTHENTICATED: The token has expired."]);
    assert.equal(
      socket.messages.map(({ type }) => type),
      ["next", "complete"],
    );
  });
});

test("a caller whom the authenticate hook shuts out gets no further result or event", async () => {
  let banned = false;
  const hooks = {
    authenticate() {
      if (banned) throw new Error("Shut out.");
      return { at: Math.random() };
    },
  };
  await withServer(hooks, async (url, add) => {
    const authorization = await bearer();
    const socket = await openSocket(url, { authorization });
    await socket.subscribe("events", "subscription { createdTodo { id } }");
    await socket.subscribe("live", "subscription { readTodo { id } }");
    const headers = { authorization, "content-type": "application/json", accept: "text/event-stream" };
    const body = JSON.stringify({ query: "subscription { createdTodo { id } }" });
    const response = await fetch(url, { method: "POST", headers, body });

    await add("before");
    await eventually(
      () => [socket.results("events"), socket.results("live").at(-1)],
      [[{ id: "before" }], [{ id: "before" }]],
    );
    banned = true;
    await add("afterwards");
    const errors = () =>
      socket.messages
        .filter(({ type }) => type === "error")
        .map(({ id, payload }) => [id, payload[0].message]);
    await eventually(
      () => errors().sort(),
      [
        ["events", "Shut out."],
        ["live", "Shut out."],
      ],
    );
    const text = await response.text();
    assert.match(text, "Shut out.");
    assert.not.match(text + JSON.stringify(socket.messages), "afterwards");
  });
});

const MATCHING = `type Todo @allow(role: "user", to: [ALL], where: { ours: { eq: true } }) {
  id: ID!  team: String  ours: Boolean! @matches(where: { team: { in: "$auth.teams" } })
}`;

for (const [user, schema] of Object.entries({ rule: SCHEMA, "@matches field": MATCHING })) {
  test(`a claim of a ${user} that the authenticate hook takes away no longer brings results`, async () => {
    let teams = ["a", "b"];
    await withServer(
      { authenticate: () => ({ teams }) },
      async (url, add) => {
        const connectionParams = { authorization: await bearer() };
        await withSocketClient(url, { connectionParams, retryWait: async () => {} }, async (client) => {
          const todos = gather(client.iterate({ query: "subscription { readTodo { id } }" }));
          await todos.latest([]);
          teams = ["a"];
          await add("theirs", "b");
          await add("ours", "a");
          await todos.latest([{ id: "ours" }]);
          assert.not.match(JSON.stringify(todos.seen), "theirs");
        });
      },
      schema,
    );
  });
}

test.run();
