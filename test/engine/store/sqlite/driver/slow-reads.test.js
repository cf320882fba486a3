import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Budget, DEFAULT_LIMITS } from "../../../../../engine/base/limits.ts";
import { trusted } from "../../../../../engine/sql/sql.ts";
import { ELSEWHERE, SlowReads } from "../../../../../engine/store/sqlite/driver/slow-reads.ts";
import { openEngine } from "../../../../../engine/index.ts";
import { inFolder } from "../../../../support/cli.js";
import { clientOf } from "../../../../support/engine.js";
import { fanOut, rowsOf, schema } from "../../../../support/fan-out.js";

const SLOW = `{ getWriter(id: "w") { ${fanOut(3)} } }`;
const withFile = (options, use) =>
  inFolder(async ({ path }) => {
    const engine = await openEngine({ schema, db: join(path, "a.db"), cache: 0, ...options });
    await use(clientOf(engine)).finally(() => engine.close());
    assert.equal(readdirSync(path), ["a.db"]);
  });

const threads = [];
process.on("worker", (worker) => threads.push(worker));

test("a slow query gives the same result from a thread, and quick ones and writes are answered meanwhile", () =>
  withFile({ load: rowsOf(60), timeout: 120_000 }, async ({ run, is }) => {
    await using inMemory = await openEngine({ schema, load: rowsOf(60), timeout: 120_000 });
    const expected = JSON.stringify(await inMemory.execute(SLOW));
    const before = threads.length;
    for (let round = 0; round < 2; round++) {
      const order = [];
      const slow = run(SLOW).finally(() => order.push("slow"));
      await is("{ __typename }", "Query").then(() => order.push("quick"));
      await is(`mutation { updatePost(input: { id: "p1", text: "x" }) { text } }`, [{ text: "x" }]);
      assert.ok(JSON.stringify(await slow) === expected);
      assert.equal(order, ["quick", "slow"]);
    }
    assert.ok(threads.length > before);
  }));

test("a query on a thread is stopped at the timeout", () =>
  withFile({ load: rowsOf(1000), timeout: 300 }, async ({ fails }) =>
    assert.match(await fails(SLOW, "LIMIT_EXCEEDED"), "--timeout"),
  ));

test("a query on a thread is stopped at the limit on a response", () =>
  withFile({ load: rowsOf(1000), maxResponse: 4_000_000, timeout: 120_000 }, async ({ fails }) =>
    assert.match(await fails(SLOW, "LIMIT_EXCEEDED"), "--max-response"),
  ));

test("a hook's slow query reads its request's snapshot, whether or not there has been a commit since", async () => {
  let meanwhile;
  const seen = async (_, { execute }) => {
    await meanwhile();
    return (await execute(SLOW)).data.getWriter.posts.length;
  };
  const options = {
    schema: `${schema} type Query { seen: Int }`,
    hooks: { Query: { seen } },
    load: rowsOf(50),
    timeout: 120_000,
    hookTimeout: 120_000,
  };
  await withFile(options, async ({ data }) => {
    const expected = { aggregatePost: { count: 50 }, seen: 50 };
    const before = threads.length;
    meanwhile = () => {};
    assert.equal(await data("{ aggregatePost { count } seen }"), expected);
    assert.ok(threads.length > before);
    meanwhile = () => data(`mutation { deletePost(input: { id: "p1" }) { id } }`);
    assert.equal(await data("{ aggregatePost { count } seen }"), expected);
  });
});

test("a slow query that calls the host's own function comes back to the main thread", () => {
  const options = {
    schema: schema.replace("text: String", `text: String  loud: String @computed(sql: "upper(id)")`),
    functions: { upper: (text) => `${text}!` },
    load: rowsOf(35),
    timeout: 120_000,
  };
  return withFile(options, async ({ one }) => {
    const { posts } = await one(SLOW.replace("{ id }", "{ loud }"));
    assert.equal(posts[0].writer.posts[0].writer.posts[0], { loud: "p0!" });
  });
});

test("a server answers by key while another caller's queries each take the whole timeout", () =>
  inFolder(async ({ file, serve }) => {
    file("a.graphql", schema);
    file("rows.json", JSON.stringify(rowsOf(2000)));
    const flags = ["--load", "rows.json", "--timeout", "600000", "--max-response", "100GB"];
    const server = await serve(["a.graphql", ...flags]);
    const counts = `posts { writer { posts { writer { ${'posts(input: { text: { contains: "x" } }) { id }'} } } } }`;
    const endless = [1, 2, 3].map((n) =>
      server.post(`{ a${n}: getWriter(id: "w") { ${counts} } }`).catch(() => "cut off"),
    );
    for (let round = 0; round < 30; round++)
      assert.equal(await server.post(`{ getPost(id: "p1") { id } }`), { data: { getPost: { id: "p1" } } });
    await server.stop("SIGKILL");
    assert.equal(await Promise.all(endless), ["cut off", "cut off", "cut off"]);
    assert.is(server.output.stderr.includes("reader thread"), false);
  }));

test("after a slow scan, its caller's new statements start on a thread, and all others where they did", () => {
  const slowReads = new SlowReads({ hasWorkOf: () => false });
  const ran = new Set();
  function placeOf(callerId, text, isSlow = false) {
    const connection = {
      execute: () => void ran.add(text),
      hasPrepared: () => ran.has(text),
      stopwatch: { isPast: () => isSlow },
    };
    const budget = new Budget(DEFAULT_LIMITS, undefined, callerId);
    const read = { method: "value", statement: trusted(text), bindings: { budget }, budget };
    return slowReads.attempt(connection, read) === ELSEWHERE ? "thread" : "main";
  }
  assert.equal([placeOf("ann", "by key"), placeOf("ann", "scan", true)], ["main", "main"]);
  assert.equal(
    [placeOf("ann", "another scan"), placeOf("ann", "by key"), placeOf("bob", "new"), placeOf("bob", "scan")],
    ["thread", "main", "main", "thread"],
  );
});

test.run();
