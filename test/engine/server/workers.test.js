import { once } from "node:events";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { NoticeBatch } from "../../../engine/server/workers/notice-batch.ts";
import { Relay } from "../../../engine/server/workers/relay.ts";
import { inFolder } from "../../support/cli.js";
import { eventually, metric, openSocket } from "../../support/live.js";
import { execFileSync } from "node:child_process";

const SCHEMA = `
  type Counter { id: ID!  value: Int!  marks: [Mark!]! }
  type Mark { id: ID!  counter: Counter! @onDelete(action: CASCADE) }`;
const ROWS = JSON.stringify({ Counter: [{ id: "c", value: 0 }], Mark: [{ id: "m", counter: "c" }] });

const withWorkers = (use) => () =>
  inFolder(async (folder) => {
    folder.file("app.graphql", SCHEMA);
    folder.file("rows.json", ROWS);
    await use(
      await folder.serve(["app.graphql", "--load", "rows.json", "--workers", "2", "--watch"]),
      folder,
    );
  });

/** Connections are dealt to the workers in turn, so these are on both. */
async function openSockets(url) {
  const sockets = [];
  while (sockets.length < 4) sockets.push(await openSocket(url));
  return sockets;
}

const workersOf = ({ child }) =>
  execFileSync("ps", ["-A", "-o", "pid=,ppid="], { encoding: "utf8" })
    .split("\n")
    .map((line) => line.trim().split(/\s+/).map(Number))
    .flatMap(([pid, parent]) => (parent === child.pid ? pid : []));

test(
  "writes through any worker reach the subscribers of all, in commit order",
  withWorkers(async (server) => {
    const sockets = await openSockets(server.url);
    for (const socket of sockets) {
      await socket.subscribe("updated", "subscription { updatedCounter { value } }");
      await socket.subscribe("deleted", "subscription { deletedMark { id counter { value } } }");
      await socket.subscribe("live", "subscription { readCounter { value } }");
    }
    assert.is(await metric(server.url, "sdlite_subscriptions"), 12);

    const add = `mutation { updateCounter(input: { id: "c", value_add: 1 }) { id } }`;
    await Promise.all(
      sockets.map(async (socket) => {
        for (let count = 0; count < 25; count++) await socket.subscribe(`write ${count}`, add);
      }),
    );
    const values = Array.from({ length: 100 }, (_, index) => ({ value: index + 1 }));
    for (const socket of sockets) {
      await eventually(() => socket.results("updated"), values);
      await eventually(() => socket.results("live").at(-1), [{ value: 100 }]);
    }

    await server.post(`mutation { deleteCounter(input: { id: "c" }) { id } }`);
    for (const socket of sockets)
      await eventually(() => socket.results("deleted"), [{ id: "m", counter: { value: 100 } }]);
    assert.equal([await server.stop(), server.output.stderr], [0, ""]);
    assert.is(server.output.stdout, `SDLite is serving ${server.url}\n`);
  }),
);

test(
  "a worker that dies is replaced, all follow an edit, and none outlives the primary",
  withWorkers(async (server, folder) => {
    const before = await openSockets(server.url);
    for (const socket of before) await socket.subscribe("1", "subscription { createdCounter { id } }");
    const workers = workersOf(server);
    assert.is(workers.length, 2);
    process.kill(workers[0], "SIGKILL");
    await eventually(() => server.output.stderr, "A worker ended (SIGKILL). Another takes its place.\n");
    await eventually(() => workersOf(server).length, 2);

    folder.file(
      "app.graphql",
      SCHEMA.replace("value: Int!", `value: Int!  unit: String @default(value: "kg")`),
    );
    await eventually(() => server.output.stderr.endsWith("Reloaded.\n"), true);
    await Promise.all(before.map(({ closed }) => closed));

    const sockets = await openSockets(server.url);
    for (const socket of sockets) await socket.subscribe("1", "subscription { createdCounter { unit } }");
    await server.post("mutation { createCounter(input: { value: 1 }) { id } }");
    for (const socket of sockets) await eventually(() => socket.results("1"), [{ unit: "kg" }]);

    // The workers share the primary's output, so it closes only once all of them have ended.
    server.child.kill("SIGKILL");
    await once(server.child, "close");
  }),
);

test("events that overtake earlier ones on their way to the primary are put back in order", async () => {
  const relay = new Relay();
  const received = [];
  const notice = (body) => ({ tables: [], events: [{ interest: "i", bodies: [body] }] });
  const tell = (call, { events = [] }) => received.push(...events.flatMap(({ bodies }) => bodies));
  const quick = { tell, ask: async () => {} };
  const slow = {
    tell() {},
    async ask(call) {
      await new Promise(setImmediate);
      if (call === "flush" && received.length === 0) relay.committed(slow, notice("first"), 1);
    },
  };
  for (const peer of [quick, slow]) relay.add(peer);
  await relay.share(quick, { id: "i" });

  relay.committed(quick, notice("second"), 2);
  relay.committed(quick, notice("third"), 3);
  await eventually(() => received, ["first", "second", "third"]);
});

test("the first notice of a burst goes at once, and the rest together, with no table's writes lost", async () => {
  const sent = [];
  const batch = new NoticeBatch(({ writes }) => sent.push(writes));
  const write = (id) => ({ table: "A", rows: [{ id }] });
  for (const writes of [[write(1)], [write(2)], undefined]) batch.add({ tables: ["A"], writes, events: [] });
  assert.equal(sent, [[write(1)]]);
  await eventually(() => sent, [[write(1)], [write(2), { table: "A" }]]);
});

test.run();
