import { EventEmitter, once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { parse } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { connectPort, servePort } from "../../../../engine/library/port/index.ts";
import { clientOf, withEngine } from "../../../support/engine.js";

const OPEN = "type Note { id: ID! }";
const GUARDED = `
  type Note
    @allow(role: "anyone", to: [READ], where: { owner: { eq: "all" } })
    @allow(role: "user", to: [READ], where: { owner: { eq: "$auth.sub" } }) { id: ID!  owner: String }`;
const rows = { Note: ["all", "ann", "bob"].map((owner) => ({ id: owner, owner })) };

const CREATE = "mutation ($id: ID) { createNote(input: { id: $id }) { id } }";
const CREATED = "subscription { createdNote { id } }";
const CLOSED = {
  errors: [{ message: "The port to the engine is closed.", extensions: { code: "UNAVAILABLE" } }],
};

/** A client at one end of a channel and an engine at the other. `open` holds the host's running subscriptions. */
const overPort = (schema, options, use) => () =>
  withEngine(schema, schema === GUARDED ? { rows } : {}, async ({ engine }) => {
    const open = new Set();
    function subscribe(...call) {
      const subscription = engine.subscribe(...call);
      open.add(subscription);
      return { next: subscription.next, return: () => (open.delete(subscription), subscription.return()) };
    }
    const { port1, port2 } = new MessageChannel();
    const server = servePort({ execute: engine.execute, subscribe }, port1, options);
    try {
      await use({ client: connectPort(port2), server, open, port1, port2 });
    } finally {
      port1.close();
    }
  });

test("a parent uses an engine in a real worker, and is told when the worker ends", async () => {
  const source = (path) => JSON.stringify(new URL(`../../../../engine/${path}`, import.meta.url));
  const script = `
    import { parentPort } from "node:worker_threads";
    import { openEngine } from ${source("index.ts")};
    import { servePort } from ${source("library/port/index.ts")};
    servePort(await openEngine({ schema: "${OPEN}" }), parentPort);`;
  const worker = new Worker(new URL(`data:text/javascript,${encodeURIComponent(script)}`));
  try {
    const client = connectPort(worker);
    const events = client.subscribe(parse(CREATED));
    assert.equal(await client.execute(parse(CREATE), { id: "a" }), { data: { createNote: [{ id: "a" }] } });
    assert.equal((await events.next()).value, { data: { createdNote: { id: "a" } } });

    const rest = Array.fromAsync(events);
    await worker.terminate();
    assert.equal([await rest, await client.execute("{ __typename }")], [[CLOSED], CLOSED]);
  } finally {
    await worker.terminate();
  }
});

test(
  "events keep their order, and leaving the loop ends the subscription at the host",
  overPort(OPEN, { auth: () => sleep(Math.random() * 3, null) }, async ({ client, open }) => {
    const events = client.subscribe(CREATED);
    const ids = [..."qwertyuiop"];
    await Promise.all(ids.map((id) => client.execute(CREATE, { id })));
    const seen = [];
    for await (const { data } of events) if (seen.push(data.createdNote.id) === ids.length) break;
    await client.execute("{ __typename }");
    assert.equal([seen, open.size], [ids, 0]);
  }),
);

test(
  "the other side is anonymous, and cannot name its own claims",
  overPort(GUARDED, undefined, async ({ client }) => {
    await clientOf(client).ids("readNote", ["all"]);
    const auth = { roles: ["admin"] };
    const message = "The host of this port decides who the caller is. Leave out auth.";
    const refusal = { errors: [{ message, extensions: { code: "FORBIDDEN" } }] };
    assert.equal(await client.execute("{ readNote { id } }", {}, { auth }), refusal);
    assert.equal(await Array.fromAsync(client.subscribe(CREATED, {}, { auth })), [refusal]);
  }),
);

test(
  "the host's claims hold for the port, which may only give them up",
  overPort(GUARDED, { auth: { sub: "ann" } }, async ({ client }) => {
    await clientOf(client).ids("readNote", ["all", "ann"]);
    await clientOf(client, { auth: null }).ids("readNote", ["all"]);
    await clientOf(client, { auth: { sub: "bob" } }).fails("{ readNote { id } }", "FORBIDDEN");
  }),
);

function vetted(asked) {
  if (asked?.roles) throw new Error("No roles, please.");
  return asked;
}

test(
  "a host's function may accept claims or refuse them, and giving none means anonymous",
  overPort(GUARDED, { auth: vetted }, async ({ client }) => {
    await clientOf(client, { auth: { sub: "bob" } }).ids("readNote", ["all", "bob"]);
    await clientOf(client).ids("readNote", ["all"]);
    const admin = clientOf(client, { auth: { roles: ["admin"] } });
    assert.is(await admin.fails("{ readNote { id } }", "UNAUTHENTICATED"), "No roles, please.");
  }),
);

test(
  "other traffic, a malformed message and a value that cannot be sent disturb nothing",
  overPort(OPEN, {}, async ({ client, port2 }) => {
    for (const message of [
      null,
      "hello",
      { data: 1 },
      { sdlite: "execute" },
      { sdlite: "next", id: 1 },
      { sdlite: "?" },
    ]) {
      port2.postMessage(message);
    }
    await clientOf(client).fails(CREATE, "BAD_USER_INPUT", { id: () => 1 });
    const [refusal, ...rest] = await Array.fromAsync(client.subscribe("subscription { nothing }"));
    assert.equal([refusal.errors[0].extensions.code, rest], ["GRAPHQL_VALIDATION_FAILED", []]);
    await clientOf(client).ids("readNote", []);
  }),
);

for (const side of ["client", "server", "port2"]) {
  test(
    `closing the ${side} ends subscriptions on both sides`,
    overPort(OPEN, {}, async (parts) => {
      const results = Array.fromAsync(parts.client.subscribe(CREATED));
      await parts.client.execute("{ __typename }");
      const arrived = side === "server" || once(parts.port1, side === "client" ? "message" : "close");
      parts[side].close();
      assert.equal(await results, [CLOSED]);
      await arrived;
      await sleep(0);
      assert.is(parts.open.size, 0);
    }),
  );
}

test("a port in Electron's manner, an emitter of events that waits for start(), is served", () =>
  withEngine(OPEN, {}, async ({ engine }) => {
    const { port1, port2 } = new MessageChannel();
    const main = Object.assign(new EventEmitter(), {
      postMessage: (message) => port1.postMessage(message),
      start: () => port1.on("message", (data) => main.emit("message", { data, ports: [] })),
    });
    servePort(engine, main);
    await clientOf(connectPort(port2))
      .ids("readNote", [])
      .finally(() => port1.close());
  }));

test.run();
