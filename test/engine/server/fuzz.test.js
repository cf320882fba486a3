import fc from "fast-check";
import { createClient } from "graphql-sse";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { DEFAULT_LIMITS } from "../../../engine/base/limits.ts";
import { openEngine } from "../../../engine/index.ts";
import { checkValueCount } from "../../../engine/server/count-values.ts";
import { inFolder } from "../../support/cli.js";
import { openSocket } from "../../support/live.js";
import { forManySeeds } from "../execute/property/chance.js";

const schema = "type Photo { id: Int!  title: String  image: File }";
const runs = (count) => ({ seed: Number(process.env.SEED ?? 7), numRuns: Number(process.env.RUNS ?? count) });

/** A text with a few pieces cut out, repeated or replaced. */
function mangled(text, { below, pick, upTo }, pieces) {
  upTo(3, () => {
    const start = below(text.length + 1);
    const end = start + below(12);
    text =
      text.slice(0, start) + pick(["", text.slice(start, end).repeat(2), pick(pieces)]) + text.slice(end);
  });
  return text;
}

test("a mangled upload is stored or refused, and never fails the engine", async () => {
  await using engine = await openEngine({ schema });
  const query = "mutation ($image: Upload) { createPhoto(input: { image: $image }) { image { size } } }";
  const part = (head, content) =>
    `--boundary-7f3a\r\nContent-Disposition: form-data; ${head}\r\n\r\n${content}\r\n`;
  const statuses = new Set();
  await forManySeeds(300, async (chance) => {
    const path = chance.pick([
      "variables.image",
      "variables.image",
      "variables.__proto__.a",
      "query",
      "",
      7,
      null,
    ]);
    const body =
      part('name="operations"', JSON.stringify({ query, variables: { image: null } })) +
      part('name="map"', JSON.stringify({ 0: chance.oneIn(8) ? path : [path] })) +
      part('name="0"; filename="a.txt"', "some text") +
      "--boundary-7f3a--\r\n";
    const response = await engine.fetch("/graphql", {
      method: "POST",
      headers: {
        "content-type": "multipart/form-data; boundary=boundary-7f3a",
        "apollo-require-preflight": "1",
      },
      body: mangled(body, chance, ["\r\n", "--boundary-7f3a", '"', "\0", "null", "[", "é", "; filename*=x"]),
    });
    statuses.add(response.status);
    assert.is.not((await response.json()).errors?.[0].extensions.code, "INTERNAL");
  });
  assert.equal([...statuses].sort(), [200, 400]);
});

test("any text comes through an event stream as one event, to the protocol's own client", async () => {
  await using engine = await openEngine({ schema });
  const client = createClient({ url: "http://localhost/graphql", fetchFn: engine.fetch, retryAttempts: 0 });
  const query = "mutation ($title: String) { createPhoto(input: { title: $title }) { title } }";
  const unit = fc.constantFrom(
    "\n",
    "\r",
    "\n\n",
    "data: ",
    "event: complete",
    ":",
    "\u2028",
    "\ufeff",
    '"',
    "\\",
    "😀",
  );
  async function check(title) {
    const results = await Array.fromAsync(client.iterate({ query, variables: { title } }));
    assert.equal(results, [{ data: { createPhoto: [{ title }] } }]);
  }
  await fc.assert(fc.asyncProperty(fc.string({ unit }), check), runs(80));
});

test("mangled WebSocket messages and frames end at most their own connection", () =>
  inFolder(async ({ file, serve }) => {
    const server = await serve([file("a.graphql", schema), "--db", ":memory:", "--max-values", "100"]);
    const messages = [
      { type: "subscribe", id: "1", payload: { query: "subscription { readPhoto { id } }", variables: {} } },
      { type: "complete", id: "1" },
      { type: "ping", payload: {} },
      { type: "connection_init", payload: { headers: { authorization: 1 } } },
    ].map((message) => JSON.stringify(message));
    await forManySeeds(60, async (chance) => {
      const { socket, closed } = await openSocket(server.url);
      socket.on("error", () => {});
      chance.upTo(5, () => socket.send(mangled(chance.pick(messages), chance, ["null", "[]", '"', "1"])));
      socket._socket.end(Buffer.from(chance.upTo(20, () => chance.below(256))));
      await closed;
    });

    const { send, closed } = await openSocket(server.url);
    send({ type: "ping", payload: { list: Array(200).fill(0) } });
    assert.is((await closed)[0], 1009);
    assert.match(
      (await server.post("{ __typename }", { list: Array(200).fill(0) })).errors[0].message,
      "--max-values",
    );
    assert.equal(await server.post("{ __typename }"), { data: { __typename: "Query" } });
    assert.not.match(server.output.stderr, /error/i);
  }));

test("values are counted as JSON has them, whatever its strings hold", () => {
  const weightOf = (value) => {
    if (typeof value !== "object" || value === null) return 0;
    const items = Object.values(value);
    return items.reduce((sum, item) => sum + weightOf(item), 4 + Math.max(items.length - 1, 0));
  };
  const stringUnit = fc.constantFrom(...'a,[{"\\');
  const check = (value) => {
    const within = (maxValues) => () =>
      checkValueCount(JSON.stringify([value]), { ...DEFAULT_LIMITS, maxValues });
    assert.not.throws(within(weightOf([value])));
    assert.throws(within(weightOf([value]) - 1), /--max-values/);
  };
  fc.assert(fc.property(fc.jsonValue({ stringUnit }), check), runs(300));
});

test.run();
