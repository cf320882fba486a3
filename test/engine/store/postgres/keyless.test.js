import { test } from "uvu";
import * as assert from "uvu/assert";
import { postgresSchema } from "../../../../engine/store/postgres/open.ts";
import { withEngine } from "../../../support/engine.js";
import { gather } from "../../../support/live.js";
import { needPostgres, newDatabase, query } from "../../../support/postgres.js";

needPostgres(test);

const TABLES = `
  create table box (id integer primary key);
  create table card (box_id integer references box on delete cascade, owner text, n integer check (n < 100));
  create table mark (box_id integer references box on delete set null);
  create table watched (n integer);
  create function same() returns trigger language plpgsql as $$ begin return new; end $$;
  create trigger same after update on watched for each row execute function same();
  insert into box values (1), (2);
  insert into mark values (1), (2);
  insert into card values (1, 'ann', 1), (1, 'ann', 1), (1, 'bob', 2), (2, 'ann', 3)`;

const onTables = (schema, options, use) => async () => {
  const db = await newDatabase();
  await query(db, TABLES);
  const cards = async () => (await query(db, "select owner || n from card order by 1")).flat();
  await withEngine(schema ?? (await postgresSchema(db))[0].body, { db, ...options }, (api) =>
    use(api, cards, db),
  );
};

test(
  "a table without a key is written by what its rows hold, and never by their numbers",
  onTables(undefined, {}, async (api, cards, db) => {
    const [created, updated, deleted] = ["created", "updated", "deleted"].map((action) =>
      gather(api.engine.subscribe(`subscription { ${action}card { n } }`)),
    );
    await gather(api.engine.subscribe("subscription { readbox { id } }")).latest([{ id: 1 }, { id: 2 }]);

    await api.is(`mutation { createcard(input: { owner: "cy", n: 4 }) { rowid n } }`, [{ rowid: 5, n: 4 }]);
    const add = "updateManycard(where: { n: { gt: 2 } }, set: { n_add: 10 }) { rows { n } }";
    assert.equal(await api.data(`mutation { a: ${add} b: ${add} }`), {
      a: { rows: [{ n: 13 }, { n: 14 }] },
      b: { rows: [{ n: 23 }, { n: 24 }] },
    });
    await api.is("mutation { deleteManycard(where: { n: { eq: 1 } }, limit: 1) { affected } }", {
      affected: 1,
    });
    assert.equal(await cards(), ["ann1", "ann23", "bob2", "cy24"]);
    await api.data("mutation { deletebox(input: { id: 2 }) { id } }");
    assert.equal(await query(db, "select box_id from mark order by 1"), [[1], [null]]);
    await created.has([{ n: 4 }]);
    await updated.has([{ n: 23 }, { n: 24 }]);
    await deleted.has([{ n: 1 }, { n: 23 }]);

    for (const verb of ["create", "update", "upsert", "clone", "delete"]) {
      const input = verb === "delete" ? "rowid: 1" : "rowid: 1, n: 9";
      assert.match(
        await api.fails(`mutation { ${verb}card(input: { ${input} }) { n } }`, "FORBIDDEN"),
        "no key",
      );
    }
    for (const write of [
      "deleteManycard(where: { rowid: { eq: 1 } })",
      "deleteManybox(where: { card: { rowid: { eq: 1 } } })",
      "updateManycard(where: { or: [{ not: { rowid: { in: [1, 2] } } }] }, set: { n: 9 })",
    ])
      assert.match(await api.fails(`mutation { ${write} { affected } }`, "FORBIDDEN"), "no key");
    await api.fails(
      "mutation { updateManycard(all: true, set: { n_add: 90 }) { affected } }",
      "CONSTRAINT_VIOLATION",
    );
    await api.fails("mutation { createwatched(input: { n: 1 }) { n } }", "GRAPHQL_VALIDATION_FAILED");
    assert.match(await api.engine.load({ card: [{ n: 1 }] }).catch(({ message }) => message), "no key");
    assert.equal(await cards(), ["ann1", "bob2", "cy24"]);
  }),
);

const GUARDED = `
  type box @allow(role: "user", to: [READ]) { id: Int!  cards: [card!]! }
  type card
    @allow(role: "user", to: [READ])
    @allow(role: "user", to: [WRITE], where: { box: { cards: { owner: { eq: "$auth.sub" } } } }) {
    rowid: Int! @id  box: box @db(name: "box_id")  owner: String  n: Int
  }`;
const HOOKS = `export default { card: { async afterUpdate(row, ctx) {
  if (row.n !== 50) return;
  const set = (from, to) => \`updateManycard(where: { n: { eq: \${from} } }, set: { n: \${to} }) { affected }\`;
  await ctx.execute(\`mutation { a: \${set(50, 60)} b: \${set(60, 100)} }\`).catch(() => {});
  await ctx.execute(\`mutation { \${set(50, 51)} }\`);
} } }`;

test(
  "its rules and hooks follow each row as updates move it",
  onTables(GUARDED, { hooks: HOOKS }, async (api, cards) => {
    const bob = api.as({ sub: "bob" });
    const set = (n, values) =>
      `mutation { updateManycard(where: { n: { eq: ${n} } }, set: { ${values} }) { rows { n } } }`;
    await bob.fails(set(3, 'owner: "bob"'), "FORBIDDEN");
    await bob.fails(set(2, "box: { connect: 2 }"), "FORBIDDEN");
    await bob.fails(set(2, 'owner: "cy"'), "FORBIDDEN");
    await bob.fails("mutation { deleteManycard(all: true) { affected } }", "FORBIDDEN");
    await bob.fails(
      `mutation { createcard(input: { owner: "cy", box: { connect: 2 } }) { n } }`,
      "FORBIDDEN",
    );
    await bob.is(set(1, 'owner: "cy"'), { rows: [{ n: 1 }, { n: 1 }] });
    await bob.is(set(2, 'owner: "bob", n: 50'), { rows: [{ n: 51 }] });
    assert.equal(await cards(), ["ann3", "bob51", "cy1", "cy1"]);
  }),
);

test.run();
