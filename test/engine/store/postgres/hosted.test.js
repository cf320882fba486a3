import { randomBytes } from "node:crypto";
import { Source } from "graphql";
import pg from "pg";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../../engine/index.ts";
import { closeRuntime, openRuntime } from "../../../../engine/open-runtime.ts";
import { inFolder } from "../../../support/cli.js";
import { clientOf } from "../../../support/engine.js";
import { withPgBouncer } from "../../../support/pgbouncer.js";
import { eventually, freePort, needPostgres, newDatabase, query } from "../../../support/postgres.js";
import { proxyTo } from "../../../support/proxy.js";

needPostgres(test);

const schema = "type Note { id: Int!  at: DateTime  ratio: Float  count: Int! @default(value: 0) }";
const load = { Note: [{ id: 1 }, { id: 2 }] };
const add = (id) => `mutation { updateNote(input: { id: ${id}, count_add: 1 }) { count } }`;
const times = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)));
const newName = () => `test_${randomBytes(6).toString("hex")}`;

async function using(options, use) {
  const engine = await openEngine({ schema, ...options });
  try {
    return await use(clientOf(engine));
  } finally {
    await engine.close();
  }
}

async function subscribed({ engine }, db) {
  const heard = [];
  void (async () => {
    for await (const { data } of engine.subscribe("subscription { updatedNote { count } }"))
      heard.push(data?.updatedNote.count);
  })();
  await eventually(async () => (await query(db, "select from _sdlite_interests")).length > 0);
  return heard;
}

async function loggedDuring(work) {
  const [lines, original] = [[], console.error];
  console.error = (line) => lines.push(line);
  await work().finally(() => (console.error = original));
  return lines;
}

for (const mode of ["session", "transaction"]) {
  test(`two engines migrate, write, read and hear each other through PgBouncer in ${mode} mode`, async () => {
    const direct = await newDatabase();
    const settings = { pool_mode: mode, default_pool_size: mode === "session" ? 50 : 3 };
    await withPgBouncer(direct, settings, async (db) => {
      await using({ db, load, schema: schema.replace("Float", "Int") }, () => undefined);
      await using({ db }, (a) =>
        using({ db }, async (b) => {
          const heard = await subscribed(b, direct);
          const row = { at: "2024-06-01T12:00:00.000Z", ratio: 0.30000000000000004 };
          const create = `mutation { createNote(input: { at: "${row.at}", ratio: ${row.ratio} }) { at ratio } }`;
          await times(12, async (index) => {
            const client = index % 2 ? a : b;
            await client.is(create, [row]);
            await client.one(add(1));
            await client.is("{ getNote(id: 3) { at ratio } }", row);
          });
          await a.fails("mutation { createNote(input: { id: 1 }) { id } }", "UNIQUE_VIOLATION");
          await eventually(() => heard.length >= 12);
          assert.equal(heard, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
        }),
      );
    });
  });
}

test("nothing stays in a session that a pooler gives to others", async () => {
  const direct = await newDatabase();
  await withPgBouncer(direct, { pool_mode: "transaction", default_pool_size: 1 }, (db) =>
    using({ db, load }, async (client) => {
      await client.one(add(1));
      await client.one("mutation { createNote(input: {}) { id } }");
      await client.fails("mutation { createNote(input: { id: 1 }) { id } }", "UNIQUE_VIOLATION");
      await client.ids("readNote", [1, 2, 3]);
      const left = `select current_schema(), current_setting('timezone'), current_setting('statement_timeout'),
        (select count(*) from pg_prepared_statements), (select count(*) from pg_listening_channels()),
        (select count(*) from pg_locks where pid = pg_backend_pid() and locktype = 'advisory')`;
      assert.equal(await query(db.split("?")[0], left), [["public", "Pacific/Chatham", "0", "0", "0", "0"]]);
    }),
  );
});

test("with listenUrl, an engine behind a pooler listens on the server itself", async () => {
  const [direct, name] = [await newDatabase(), newName()];
  await withPgBouncer(direct, { pool_mode: "transaction" }, (db) =>
    using({ db, load, listenUrl: `${direct}&application_name=${name}` }, async (client) => {
      const listening = "select from pg_stat_activity where application_name = $1 and query like 'listen%'";
      await eventually(async () => (await query(direct, listening, [name])).length === 1);
      const heard = await subscribed(client, direct);
      await client.one(add(1));
      await eventually(() => heard.length === 1);
    }),
  );
});

test("poolSize bounds an engine's connections", async () => {
  const [db, name] = [await newDatabase(), newName()];
  await using({ db: `${db}&application_name=${name}`, load, poolSize: 2, cache: 0 }, async (client) => {
    await times(20, (index) => client.one(index % 2 ? add(1) : "{ readNote { id } }"));
    const open = () => query(db, "select from pg_stat_activity where application_name = $1", [name]);
    await eventually(async () => (await open()).length === 3);
  });
});

test("at the server's connection limit requests wait, and the log says why once", async () => {
  const role = newName();
  await query(
    process.env.TEST_POSTGRES,
    `create role ${role} login connection limit 3; create schema authorization ${role}`,
  );
  const db = process.env.TEST_POSTGRES.replace("postgres@", `${role}@`);
  const lines = await loggedDuring(() =>
    using({ db, load, cache: 0 }, async (client) => {
      await times(30, (index) => client.one(index % 3 ? "{ readNote { id } }" : add(1)));
      await client.is("{ getNote(id: 1) { count } }", { count: 10 });
    }),
  );
  assert.equal(lines, [
    `A connection to PostgreSQL at ${db.split("@")[1]} failed: too many connections for role "${role}". Lower --pool-size, or raise the server's limit.`,
  ]);
});

test("a row that another program has locked delays only the writes to it", async () => {
  const db = `${await newDatabase()}%20-c%20lock_timeout%3D120s`;
  await using({ db, load, poolSize: 3, timeout: 120_000 }, async (client) => {
    const other = new pg.Client(db);
    await other.connect();
    await other.query('begin; update "Note" set count = 10 where id = 1');
    const delayed = times(4, () => client.one(add(1)));
    await client.is(add(2), [{ count: 1 }]);
    await client.is("mutation { createNote(input: {}) { id } }", [{ id: 3 }]);
    await other.query("commit");
    await other.end();
    await delayed;
    await client.is("{ getNote(id: 1) { count } }", { count: 14 });
  });
});

test("a write goes through while another is in its hook, and the library's transaction runs once among many", async () => {
  const { promise: held, resolve: release } = Promise.withResolvers();
  const { promise: entered, resolve: enter } = Promise.withResolvers();
  const hooks = { Note: { afterUpdate: ({ id }) => (id === 1 ? (enter(), held) : undefined) } };
  const db = await newDatabase();
  await using({ db, load, hooks, hookTimeout: 120_000 }, async (client) => {
    const slow = client.one(add(1));
    await entered;
    await client.is(add(2), [{ count: 1 }]);
    release();
    await slow;

    let runs = 0;
    const transaction = () => client.engine.transaction(({ execute }) => (runs++, execute(add(2))));
    await times(12, (index) => (index % 4 ? client.one(add(2)) : transaction()));
    assert.is(runs, 3);
    await client.is("{ getNote(id: 2) { count } }", { count: 13 });
  });
});

test("a hook's write to a locked row is waited for, though the hook ignores its result", async () => {
  const db = `${await newDatabase()}%20-c%20lock_timeout%3D120s`;
  await using({ db, load }, () => undefined);
  let runs = 0;
  const hooks = { Note: { afterCreate: async (_, { execute }) => void (runs++, await execute(add(1))) } };
  await using({ db, hooks, hookTimeout: 120_000 }, async (client) => {
    const other = new pg.Client(db);
    await other.connect();
    await other.query('begin; select from "Note" where id = 1 for update');
    const created = client.one("mutation { createNote(input: {}) { id } }");
    await eventually(() => runs > 1).finally(() => other.end());
    await created;
    await client.is("{ readNote { count } }", [{ count: 1 }, { count: 0 }, { count: 0 }]);
  });
});

test("a transaction that began before a subscription does not hide it from a later one", async () => {
  const db = await newDatabase();
  const open = () => openRuntime([new Source(schema)], { db });
  const [{ runtime: writer }, { runtime: listener }] = [await open(), await open()];
  const { store } = writer;
  const known = async (transaction) => (await store.feed.interests(transaction)).map(({ id }) => id);
  try {
    await store.write(async (older) => {
      await older.opening();
      await listener.store.feed.share({ id: "new", topic: "created Note", request: "{}" });
      assert.equal(await store.write(known), ["new"]);
      assert.equal(await known(older), ["new"]);
    });
    await closeRuntime(listener);
    assert.equal(await store.write(known), []);
  } finally {
    for (const runtime of [writer, listener]) await closeRuntime(runtime);
  }
});

test("the server takes back what a frozen engine holds", () =>
  inFolder(async ({ file, serve }) => {
    const db = await newDatabase();
    await using({ db, load }, async (client) => {
      const hooks = `export default { Note: { afterUpdate(_, ctx) { ctx.log("inside"); for (;;); } } }`;
      const frozen = await serve([
        ...[file("app.graphql", schema), "--hooks", file("hooks.js", hooks), "--hook-timeout", "60000"],
        ...["--db", `${db}%20-c%20idle_in_transaction_session_timeout%3D3s`],
      ]);
      frozen.post(add(1)).catch(() => undefined);
      await eventually(() => frozen.output.stderr.includes("inside"));
      frozen.child.kill("SIGSTOP");
      await client.is(add(1), [{ count: 1 }]).finally(() => frozen.stop("SIGKILL"));
    });
  }));

test("an engine that froze halfway through a statement is ended by one that it holds up, and another program is not", async () => {
  const direct = await newDatabase();
  const db = `${direct}%20-c%20idle_in_transaction_session_timeout%3D3s%20-c%20lock_timeout%3D1s`;
  const create = (ratio) => `mutation { createNote(input: { ratio: ${ratio} }) { id } }`;
  const [ours, theirs] = await times(2, () => proxyTo(db, { stallAt: "0.123456" }));
  const program = new pg.Client(theirs.url);
  await program.on("error", () => undefined).connect();
  await program.query("set idle_in_transaction_session_timeout = 0; begin");
  program.query("select $1::float", [0.123456]).catch(() => undefined);

  await using({ db: direct, load }, () => undefined);
  await using({ db }, (client) =>
    using({ db: ours.url }, async (frozen) => {
      const stuck = frozen.run(create(0.123456));
      await eventually(async () => {
        const turns = await query(
          direct,
          "select from pg_locks where locktype = 'advisory' and objid = hashtext(current_schema())::oid and mode = 'ExclusiveLock'",
        );
        return ours.connections.some(({ stalled }) => stalled) && turns.length > 0;
      });
      const { createNote } = await eventually(async () => (await client.run(create(1))).data);
      assert.equal(createNote, [{ id: 3 }]);
      assert.is((await stuck).errors[0].extensions.code, "UNAVAILABLE");
    }),
  );
  const waiting = "select from pg_stat_activity where query = 'select $1::float'";
  assert.is((await query(direct, waiting)).length, 1);
  await program.end();
});

test("events go on after the tables are copied to a server whose log is shorter", async () => {
  const db = await newDatabase();
  await using({ db, load }, () => undefined);
  await query(db, "update _sdlite_changes set position = position + 1e15");
  await using({ db }, async (client) => {
    const heard = await subscribed(client, db);
    await client.one(add(1));
    await eventually(() => heard.length > 0);
    assert.equal(heard, [1]);
  });
});

test("a URL may name several hosts, prefer TLS, and give its schema as Prisma does", async () => {
  const name = `Shop ${newName()}`;
  const server = process.env.TEST_POSTGRES;
  await query(server, `create schema "${name}"`);
  const hosts = server.replace("@", `@127.0.0.1:${await freePort()},`);
  const db = `${hosts}?sslmode=prefer&target_session_attrs=read-write&schema=${encodeURIComponent(name)}`;
  await using({ db, load }, (client) => client.is(add(1), [{ count: 1 }]));
  assert.equal(await query(server, `select count from "${name}"."Note" order by id`), [[1], [0]]);
});

test.run();
