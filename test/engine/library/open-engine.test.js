import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as library from "../../../engine/index.ts";
import * as port from "../../../engine/library/port/index.ts";
import { inFolder } from "../../support/cli.js";
import { clientOf } from "../../support/engine.js";
import { rejection } from "../../support/rejection.js";

const { openEngine } = library;
const schema = "type Counter { id: ID!  value: Int }";

test("the package exports only its public functions", () => {
  assert.equal(
    [Object.keys(library), Object.keys(port)],
    [
      ["mockEngine", "openEngine"],
      ["connectPort", "servePort"],
    ],
  );
});

test("a data file that is not there is refused with a code", async () => {
  const { code, message } = await rejection(openEngine({ schema, load: "missing.json" }));
  assert.equal(
    [code, message],
    ["BAD_USER_INPUT", "Cannot read missing.json: there is no such file. Check the path."],
  );
});

test("a bad option is refused by name, with the fix", async () => {
  const notBytes = "The bytes given as `db` are not an SQLite database. Pass what snapshot() returned.";
  const cases = [
    [schema, 'openEngine needs a schema: openEngine({ schema: "type Note { id: ID! }" }).'],
    [{ schema: Buffer.from(schema) }, `"schema" takes the schema's text.`],
    [{ schema: "app.graphql" }, `"schema" takes the schema's text, not a path. Read app.graphql first.`],
    [{ schema, readonly: true }, 'There is no option "readonly". Did you mean `readOnly`?'],
    [{ schema, timeout: "5s" }, '"timeout" takes a whole number of milliseconds above 0.'],
    [{ schema, timeout: 0 }, '"timeout" takes a whole number of milliseconds above 0.'],
    [{ schema, prefix: "a-b" }, '"prefix" takes the start of a GraphQL name, such as Shop or shop_.'],
    [
      { schema, cors: ["app.example"] },
      '"cors" takes an origin (such as http://localhost:5173, or * for any) or a list of them.',
    ],
    [{ schema, durability: "none" }, '"durability" takes "full" or "relaxed".'],
    [
      { schema, db: "" },
      `"db" takes a file's path, ":memory:", a postgres:// URL, or the Uint8Array that snapshot() gave.`,
    ],
    [{ schema, db: new Uint8Array(200) }, notBytes],
    [{ schema, db: new Uint8Array(200), sandbox: true }, notBytes],
    [
      { schema, port: 4000 },
      '"port" is an option of the serve command. The library opens no socket until engine.listen() is called, which takes the options of one.',
    ],
  ];
  for (const [options, message] of cases) assert.is((await rejection(openEngine(options))).message, message);
});

test("a database in a folder that does not exist is refused in plain words", () =>
  inFolder(async ({ path }) => {
    const { code, message } = await rejection(openEngine({ schema, db: join(path, "none/app.sqlite") }));
    assert.is(code, "UNAVAILABLE");
    assert.match(message, "folder");
  }));

test("load fills an empty database only, from rows or a file, and a closed database is one file", () =>
  inFolder(async ({ path, file }) => {
    const db = join(path, "app.sqlite");
    for (const load of [file("rows.json", '{ "Counter": [{ "id": "a" }] }'), { Counter: [{ id: "b" }] }]) {
      await using engine = await openEngine({ schema, db, load });
      await clientOf(engine).ids("readCounter", ["a"]);
    }
    await rejection(openEngine({ schema, db: join(path, "bad.sqlite"), load: { Nothing: [{}] } }));
    assert.equal(readdirSync(path), ["app.sqlite", "bad.sqlite", "rows.json"]);

    await using readOnly = await openEngine({ schema, db, readOnly: true });
    assert.is(
      (await rejection(readOnly.load({}))).message,
      "The engine is read-only. Open it without readOnly.",
    );
  }));

test("a fork of a file holds its latest commit, and never writes to it", () =>
  inFolder(async ({ path }) => {
    await using engine = await openEngine({
      schema,
      db: join(path, "app.sqlite"),
      load: { Counter: [{ id: "a" }] },
    });
    await using fork = await engine.fork();
    await clientOf(fork).is(`mutation { deleteCounter(input: { id: "a" }) { id } }`, [{ id: "a" }]);
    await clientOf(engine).ids("readCounter", ["a"]);
  }));

test("processes that start together on one new file lose none of each other's transactions", () =>
  inFolder(async ({ path }) => {
    const options = { schema, db: join(path, "app.sqlite"), load: { Counter: [{ id: "c", value: 0 }] } };
    const script = `
      import { openEngine } from "../../../engine/index.ts";
      await using engine = await openEngine(${JSON.stringify(options)});
      for (let count = 0; count < 25; count++) {
        await engine.transaction(async (tx) => {
          const { value } = (await tx.execute('{ getCounter(id: "c") { value } }')).data.getCounter;
          await new Promise((resolve) => setTimeout(resolve, 1));
          await tx.execute('mutation ($n: Int) { updateCounter(input: { id: "c", value: $n }) { id } }', { n: value + 1 });
        });
      }`;
    const start = () =>
      promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], {
        cwd: import.meta.dirname,
      });
    await Promise.all([start(), start()]);

    await using engine = await openEngine(options);
    const live = engine.subscribe(`subscription { getCounter(id: "c") { value } }`);
    assert.equal((await live.next()).value, { data: { getCounter: { value: 50 } } });
    await start();
    for await (const { data } of live) if (data.getCounter.value === 75) return;
    assert.unreachable("The live query ended before it showed the other process's writes.");
  }));

test.run();
