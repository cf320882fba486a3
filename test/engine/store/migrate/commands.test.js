import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withDatabase } from "../../../support/database.js";

const SCHEMA = `"A thing to do."\ntype Task { id: Int!  title: String  tags: [String!]!  secret: String @hidden }`;

const onTasks = (use) => () =>
  withDatabase(async (db) => {
    await db.fill(SCHEMA, { Task: [{ title: "one", tags: ["a"] }] });
    db.file("app.graphql", SCHEMA);
    await use(db);
  });

function selectFrom(path, text) {
  const database = new Database(path);
  const rows = database.prepare(text).raw().all();
  database.close();
  return rows;
}

test(
  "migrate --dry-run shows the plan and changes nothing, and migrate then carries it out",
  onTasks((db) => {
    db.file(
      "app.graphql",
      `type Task { id: Int!  name: String! @rename(oldName: "title") @unique  tags: [String!]!
      done: Boolean! @default(value: false)  list: List }  type List { id: ID! }`,
    );
    const plan = `
  - Add the type List.
  - Rename the field Task.title to name.
  - Change Task.name from String to String!.
  - Add the field Task.done: Boolean!, with false in the existing rows.
  - Remove the field Task.secret.
  - Add the unique rule on Task.name.
  - Add the relation Task.list.
`;
    const before = db.bytes();
    assert.fixture(
      db.run(["migrate", "app.graphql", "--dry-run"]).stdout,
      `The plan (nothing was changed):${plan}`,
    );
    assert.ok(db.bytes().equals(before));
    assert.fixture(db.run(["migrate", "app.graphql"]).stdout, `Migrated:${plan}`);
    assert.is(db.run(["migrate", "app.graphql"]).stdout, "The database already matches the schema.\n");
  }),
);

test("a dry run makes no file", () =>
  withDatabase(async (db) => {
    assert.equal(await db.migrate(SCHEMA, { dryRun: true }), { steps: ["Add the type Task."], losses: [] });
    assert.not.ok(existsSync(db.path));
  }));

test(
  "--allow-data-loss writes a backup beside the file first, and does not allow a violation",
  onTasks(async (db) => {
    const backups = () => readdirSync(db.folder).filter((name) => name.includes("backup"));
    const error = await db
      .migrate("type Task { id: Int!  due: Int! }", { allowDataLoss: true })
      .catch((thrown) => thrown);
    assert.match(error.message, "Task.due is required");
    assert.equal(backups(), []);

    db.file("app.graphql", "type Task { id: Int!  tags: [String!]! }");
    const { status, stdout } = db.run(["migrate", "app.graphql", "--allow-data-loss"]);
    const [backup] = backups();
    assert.is(status, 0);
    assert.match(backup, /^app\.backup-\d{8}-\d{6}\.sqlite$/);
    assert.match(stdout, `What was lost:\n  - Task.title is removed, and holds a value in 1 row.\n`);
    assert.match(stdout, backup);
    assert.equal(selectFrom(join(db.folder, backup), "select title from Task"), [["one"]]);
    assert.equal(db.select("select * from Task"), [[1, '["a"]']]);
  }),
);

test(
  "backup copies a database that is being served, with its latest commit, and overwrites nothing",
  onTasks(async (db) => {
    const server = await db.serve(["app.graphql"]);
    await server.post(`mutation { createTask(input: { title: "two" }) { id } }`);
    assert.is(db.run(["backup", "app.graphql", "copy.sqlite"]).status, 0);
    assert.equal(selectFrom(join(db.folder, "copy.sqlite"), "select title from Task"), [["one"], ["two"]]);

    const again = db.run(["backup", "app.sqlite", "copy.sqlite"]);
    assert.is(again.status, 1);
    assert.match(again.stderr, "No backup was written to copy.sqlite: it already exists.");
  }),
);

test("backup refuses PostgreSQL", () =>
  withDatabase((db) => {
    const { status, stderr } = db.run(["backup", "app.graphql", "copy.sqlite", "--db", "postgres://"]);
    assert.equal([status, stderr], [1, "backup copies SQLite files only. For PostgreSQL, use pg_dump.\n"]);
  }));

test(
  "a database that the engine made stands for its own schema",
  onTasks((db) => {
    assert.is(db.run(["introspect", "app.sqlite"]).stdout, `${SCHEMA}\n`);
    const before = db.bytes();
    assert.is(
      db.run(["query", "app.sqlite", "{ readTask { tags } }"]).stdout,
      '{"data":{"readTask":[{"tags":["a"]}]}}\n',
    );
    assert.is(
      db.run(["query", "app.sqlite", "{ readTask { id } }", "--sandbox"]).stdout,
      '{"data":{"readTask":[{"id":1}]}}\n',
    );
    assert.ok(db.bytes().equals(before));
    assert.equal(readdirSync(db.folder), ["app.graphql", "app.sqlite"]);
  }),
);

test.run();
