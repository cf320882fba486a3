import { SignJWT } from "jose";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { BackOff } from "../../../engine/features/live/back-off.ts";
import { withEngine } from "../../support/engine.js";
import { fanOut, rowsOf, schema } from "../../support/fan-out.js";
import { eventually } from "../../support/live.js";

const jwtSecret = "a secret that is long enough to be taken";
const tokenOf = (sub) =>
  new SignJWT({ sub }).setProtectedHeader({ alg: "HS256" }).sign(Buffer.from(jwtSecret));
const SET_TEXT = `mutation ($text: String) { updatePost(input: { id: "p0", text: $text }) { id } }`;

/** An event stream of a caller's. `seen` gets "data", the message of an error, or "end". */
async function follow(engine, sub, query) {
  const response = await engine.fetch(`/graphql?query=${encodeURIComponent(query)}`, {
    headers: { accept: "text/event-stream", authorization: `Bearer ${await tokenOf(sub)}` },
  });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  const seen = [];
  void (async () => {
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      const json = /^data: (.+)/m.exec(read.value)?.[1];
      if (json) seen.push(/\((--[\w-]+)\)|share of a commit/.exec(json)?.[0] ?? "data");
    }
    seen.push("end");
  })();
  return { seen, has: (...expected) => eventually(() => seen, expected), cancel: () => reader.cancel() };
}

test("a caller has only so many subscriptions open, and gets one back by closing another", () =>
  withEngine(schema, { jwtSecret, maxSubscriptions: 2 }, async ({ engine }) => {
    const open = (sub) => follow(engine, sub, "subscription { readPost { id } }");
    const [first] = [await open("ann"), await open("ann")];
    await (await open("ann")).has("(--max-subscriptions)", "end");
    await (await open("bob")).has("data");
    await first.cancel();
    await eventually(async () => {
      const { seen } = await open("ann");
      await eventually(() => seen.length > 0, true);
      return seen[0];
    }, "data");
  }));

test("of a caller's live queries that hold too much, the largest ends, and equal ones count once", () =>
  withEngine(schema, { jwtSecret, rows: rowsOf(1), subscriptionMemory: 25_000 }, async ({ engine, data }) => {
    const open = (sub, fields) => follow(engine, sub, `subscription { getPost(id: "p0") { ${fields} } }`);
    const small = await Promise.all([1, 2, 3, 4].map(() => open("ann", "text")));
    const [large, others] = [
      await open("ann", "a: text b: text"),
      await open("bob", "a: text b: text c: text"),
    ];
    for (const stream of [...small, large, others]) await stream.has("data");

    await data(SET_TEXT, { text: "x".repeat(10_000) });
    for (const stream of [...small, others]) await stream.has("data", "data");
    await eventually(() => large.seen.slice(-2), ["(--subscription-memory)", "end"]);
  }));

test("a caller's slow event subscriptions share one timeout, and another's get their events", () =>
  withEngine(
    schema,
    { jwtSecret, rows: rowsOf(600), timeout: 1500, maxResponse: 2 ** 40 },
    async ({ engine, data }) => {
      const slow = [];
      for (let n = 0; n < 20; n++) {
        const selection = fanOut(3).replace(
          "posts { id }",
          `posts(input: { text: { contains: "y" } }) { id }`,
        );
        slow.push(
          await follow(engine, "ann", `subscription { a${n}: updatedPost { writer { ${selection} } } }`),
        );
      }
      const quick = await follow(engine, "bob", "subscription { updatedPost { id } }");
      await data(SET_TEXT, { text: "x" });
      await quick.has("data");
      for (const stream of slow) await stream.has("share of a commit", "end");
    },
  ));

test("a live query that keeps running out of time ends", () =>
  withEngine(
    schema,
    { jwtSecret, rows: rowsOf(600), timeout: 100, maxResponse: 2 ** 40 },
    async ({ engine, run }) => {
      const { seen } = await follow(engine, "ann", `subscription { readWriter { ${fanOut(3)} } }`);
      let writes = 0;
      await eventually(async () => {
        await run(`mutation { createPost(input: { id: "n${writes++}", writer: { connect: "w" } }) { id } }`);
        await new Promise((resolve) => setTimeout(resolve, 50));
        return seen;
      }, ["(--timeout)", "(--timeout)", "end"]);
    },
  ));

test("a failing live query waits longer each time, until it succeeds", () => {
  const backOff = new BackOff();
  const now = Date.now;
  Date.now = () => 0;
  const pauses = Array.from({ length: 9 }, () => (backOff.failed(false), backOff.pause));
  backOff.succeeded();
  pauses.push(backOff.pause);
  Date.now = now;
  assert.equal(pauses, [0, 250, 500, 1000, 2000, 4000, 8000, 15_000, 15_000, 0]);
});

test.run();
