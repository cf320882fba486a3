import { readdirSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { parse, Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { actingToken } from "../../../../engine/base/acting-token.ts";
import { OperationHistory } from "../../../../engine/server/operation-history.ts";
import { concealCodes, concealJob } from "../../../../engine/studio/console/conceal.ts";
import { userTypeOf } from "../../../../engine/studio/console/user-type.ts";
import { compileSchema } from "../../../../schema/index.ts";
import { inFolder } from "../../../support/cli.js";
import { withServer } from "../../../support/listen.js";
import { eventually } from "../../../support/live.js";
import { callerOf, SECRET, sign } from "./club.js";

const OPEN = "type Seed { id: Int! }";

/** On a connection of its own, and with any Host. */
function post(url, path, body, headers) {
  const options = {
    method: "POST",
    path,
    agent: false,
    headers: { "content-type": "application/json", ...headers },
  };
  return new Promise((resolve, reject) =>
    request(url, options, (response) => resolve(json(response)))
      .on("error", reject)
      .end(JSON.stringify(body)),
  );
}

test("without rules, the console is open on the machine itself, and elsewhere needs an admin", async () => {
  const token = await sign({ roles: ["admin"] });
  const answer = async (url, headers) =>
    (await post(url, "/studio/console/backups", {}, headers)).errors?.[0].extensions.code ?? "open";

  await withServer(
    OPEN,
    { jwtSecret: SECRET, cors: "*", allowHost: "club.example" },
    async ({ url, engine }) => {
      assert.is(await answer(url), "open");
      assert.is(await answer(url, { origin: new URL(url).origin }), "open");
      for (const headers of [
        { origin: "https://other.example" },
        { host: "club.example" },
        { "x-forwarded-for": "192.0.2.1" },
      ]) {
        assert.is(await answer(url, headers), "FORBIDDEN", JSON.stringify(headers));
        assert.is(await answer(url, { ...headers, authorization: `Bearer ${token}` }), "open");
      }
      assert.is(await answer(url, { "content-type": "text/plain" }), "BAD_USER_INPUT");
      assert.is(
        await callerOf(url, actingToken({ claims: { roles: ["admin"] } }, "")).ask("{ __typename }"),
        "FORBIDDEN",
      );

      const open = await engine.listen({ port: 0, open: true });
      assert.is(await answer(open.url), "FORBIDDEN");
      assert.is(await answer(open.url, { authorization: `Bearer ${token}` }), "open");
    },
  );
  await withServer(OPEN, { trustProxy: true }, async ({ url }) => assert.is(await answer(url), "FORBIDDEN"));

  await withServer(OPEN, { jwtSecret: SECRET, listen: { noStudio: true } }, async ({ url }) => {
    assert.is(await answer(url, { authorization: `Bearer ${token}` }), "NOT_FOUND");
    assert.is(
      await callerOf(url, actingToken({ claims: {} }, token)).ask("{ __typename }"),
      "UNAUTHENTICATED",
    );
  });
});

test("with workers, each shows the operations of all, and lists and makes backups", () =>
  inFolder(async (folder) => {
    const { url } = await folder.serve([
      folder.file("shop.graphql", OPEN),
      "--workers",
      "2",
      "--backup-to",
      "safe",
    ]);
    const call = async (name, params = {}) => (await post(url, `/studio/console/${name}`, params)).data;
    // Connections go to the workers in turn.
    for (const name of "ABCD") await post(url, "/graphql", { query: `query ${name} { readSeed { id } }` });
    for (let turn = 0; turn < 2; turn++)
      assert.equal((await call("operations", { list: "recent" })).map(({ name }) => name).sort(), [
        ..."ABCD",
      ]);

    await eventually(async () => (await call("backups")).files.length, 1);
    const { schedule, files } = await call("backups");
    assert.equal(
      [schedule.folder, schedule.every, schedule.keep, schedule.dueIn > 0],
      ["safe", "1d", 7, true],
    );
    // A backup's name is its second.
    await eventually(() => Date.now() >= files[0].time + 1000, true);
    assert.is(await call("back-up"), true);
    const names = readdirSync(join(folder.path, "safe")).sort().reverse();
    assert.is(names.length, 2);
    assert.equal(
      (await call("backups")).files.map(({ name, bytes }) => [name, bytes > 0]),
      names.map((name) => [name, true]),
    );
  }));

test("the history keeps the last 200 of each list, and little of a large operation", () => {
  const operationOf = (text) => {
    const [node] = parse(text).definitions;
    return { kind: "query", name: node.name?.value, node, fragments: new Map() };
  };
  const history = new OperationHistory();
  const slow = operationOf('query Slow($a: Int = 7) { a(b: { c: [1.5, true, RED, "x", $a, null] }) }');
  history.note(slow, null, 100, undefined);
  for (let ms = 0; ms < 450; ms++) history.note(slow, { sub: ms }, 99, undefined);
  const recent = history.read("recent");
  assert.equal([recent.length, recent[0].sub, recent.at(-1).sub], [200, "449", "250"]);
  assert.equal(
    history.read("slow").map(({ outline }) => outline),
    ["query Slow($a: Int = …) {\n  a(b: {c: […, …, …, …, $a, null]})\n}"],
  );

  const long = "x".repeat(5000);
  const errors = Array(100).fill({ message: long, path: [long], extensions: { code: "FORBIDDEN" } });
  history.note(operationOf(`query ${long} { ${`${long} `.repeat(20)} }`), { sub: long }, 1, { errors });
  assert.ok(JSON.stringify(history.read("failed")).length < 2500);
});

test("without @accounts, the users are the type whose key a rule compares with the caller's sub", () => {
  const found = (where) => {
    const text = `type Org @allow(role: "user", to: [READ], where: ${where}) { id: ID!  owner: ID  staff: [Cook!]! }
      type Cook { id: ID!  org: Org }`;
    return userTypeOf(compileSchema([new Source(text)]).model)?.name;
  };
  assert.is(
    found('{ or: [{ id: { eq: "$auth.org" } }, { staff_some: { id: { eq: "$auth.sub" } } }] }'),
    "Cook",
  );
  assert.is(found('{ owner: { eq: "$auth.sub" } }'), undefined);
});

test("links and codes are concealed in text, and without --smtp only what is named as a secret is", () => {
  assert.is(
    concealCodes("Use 482 913 or Ab3dE9 at https://me:pw@club.example/reset#c=x by 10:30 (451 Try later)"),
    "Use (hidden) or (hidden) at https://club.example/… by 10:30 (451 Try later)",
  );
  assert.equal(
    concealJob({ args: { link: "/r/1", api: { keys: ["k-one"] } }, error: "k-one is bad" }, false),
    {
      args: { link: "/r/1", api: { keys: ["(hidden)"] } },
      error: "(hidden) is bad",
    },
  );
});

test.run();
