import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createClient } from "graphql-ws";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { WebSocket } from "ws";
import { openEngine } from "../../../../engine/index.ts";
import { inFolder } from "../../../support/cli.js";
import { FORUM, ROWS } from "../../mock/forum.js";

test("mock serves an API over HTTP and WebSockets", () =>
  inFolder(async ({ file, serve }) => {
    const rows = file("rows.json", `\uFEFF${JSON.stringify(ROWS)}`);
    const { url } = await serve([file("api.graphql", FORUM), "--load", rows], { command: "mock" });
    const client = createClient({ url: url.replace("http", "ws"), webSocketImpl: WebSocket });
    const live = client.iterate({ query: `subscription { topic(id: "t1") { title } }` });
    assert.equal((await live.next()).value, { data: { topic: { title: "Moss" } } });
    const body = JSON.stringify({ query: `mutation { editTopic(id: "t1", title: "Lichen") { id } }` });
    await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body });
    assert.equal((await live.next()).value, { data: { topic: { title: "Lichen" } } });
    await client.dispose();
  }));

test("--explain says how each field is bound", () =>
  inFolder(({ file, run }) => {
    const lines = run(["mock", file("api.graphql", FORUM), "--explain"]).stdout.split("\n");
    const expected = [
      "Query.viewer: the viewer",
      "Query.user: one User by login",
      "Query.topics: a page of Topic; filters by states, where.votes, where.title_contains, where.authorId, where.OR, search; orders by orderBy; pages by first, after, last, before; ignores mood",
      "Mutation.closeTopic: updates Topic by topicId; sets state",
      "Mutation.ping: filled in; writes nothing",
      "Topic.author: one User, paired with User.topics",
    ];
    assert.equal(
      lines.filter((line) => expected.includes(line)),
      expected,
    );
  }));

test("the database of an application is refused, and left as it was", () =>
  inFolder(async ({ path, file, run }) => {
    const db = join(path, "app.sqlite");
    await (await openEngine({ schema: "type Note { id: ID! }", db })).close();
    const before = readFileSync(db);
    const { status, stderr } = run(["mock", file("api.graphql", FORUM), "--db", db, "--port", "0"], {
      timeout: 100_000,
    });
    assert.equal(
      [status, stderr],
      [1, "That database holds tables that are not a mock's. Give the mock a database of its own.\n"],
    );
    assert.ok(readFileSync(db).equals(before));
  }));

test.run();
