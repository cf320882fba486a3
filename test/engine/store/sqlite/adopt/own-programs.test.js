import Database from "better-sqlite3";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withDatabase } from "../../../../support/database.js";
import { gather } from "../../../../support/live.js";
import { adopting, schemaOf } from "./adopting.js";

/** Makes a database as a program with a function `slug` and a collation `fancy` of its own would. */
function make(db, statements) {
  const database = new Database(db.path)
    .unsafeMode(true)
    .function("slug", { deterministic: true }, (text) => text);
  database.exec(
    `${statements}; pragma writable_schema = on; update sqlite_schema set sql = replace(sql, 'rtrim', 'fancy')`,
  );
  database.close();
}

test("without a collation, all is served that does not need it, and the rest is named", () =>
  withDatabase(async (db) => {
    make(
      db,
      `create table Deck (id integer primary key, name text collate rtrim unique, size int);
      create table Tag (name text primary key collate rtrim) without rowid;
      create view Names as select name from Deck; insert into Deck values (1, 'b', 0), (2, 'a', 0)`,
    );
    const schema = await schemaOf(db);
    assert.match(schema, '# "Tag" is left out, since it cannot be read: its key has a collation');
    assert.match(
      schema,
      '# "Names" is left out, since it cannot be read: no such collation sequence: fancy.',
    );
    await db.open(schema, async (api) => {
      await api.ids(`readDeck(input: { name: { lt: "c" } }, order: { name: ASC })`, [2, 1]);
      await api.is("mutation { updateDeck(input: { id: 1, size: 3 }) { size } }", [{ size: 3 }]);
      assert.match(
        await api.fails(`mutation { createDeck(input: { name: "c" }) { id } }`, "UNAVAILABLE"),
        "collation fancy",
      );
    });
    assert.match(await db.refuses("type Tag { name: String! @id }"), "It is there, but cannot be read");
  }));

test("a missing function is named, and the library's host can supply it", () =>
  withDatabase(async (db) => {
    make(
      db,
      `create table Book (id integer primary key, title text, sort text, path text as (slug(title)));
      create trigger sorting after insert on Book begin update Book set sort = slug(new.title) where id = new.id; end`,
    );
    const create = `mutation { createBook(input: { title: "A B" }) { sort } }`;
    const schema = await schemaOf(db);
    assert.match(schema, '# "Book.path" is left out');
    await db.open(schema, async (api) => assert.match(await api.fails(create, "UNAVAILABLE"), "slug()"));

    const functions = { slug: (text) => text.replace(" ", "-") };
    for (const sandbox of [true, false]) {
      await db.open(
        "type Book { id: Int!  title: String  sort: String  path: String @readOnly }",
        async (api) => {
          await api.is(create, [{ sort: "A-B" }]);
          await api.is("{ readBook { path } }", [{ path: "A-B" }]);
        },
        { functions, sandbox },
      );
    }
  }));

test("a trigger on one of a search index's tables does not keep the database from opening", () =>
  withDatabase(async (db) => {
    make(
      db,
      `create table Doc (id integer primary key); create virtual table words using fts5 (text); create table Tally (n);
      create trigger counting after insert on words_data begin update Tally set n = n + 1; end`,
    );
    await db.open(await schemaOf(db), (api) =>
      api.is("mutation { createDoc(input: {}) { id } }", [{ id: 1 }]),
    );
  }));

test(
  "live queries follow a table that a trigger writes, and a view of it",
  adopting(
    `create table Sale (id integer primary key); create table Audit (id integer primary key);
     create view Total as select count(*) as n from Audit;
     create trigger auditing after insert on Sale begin insert into "audit" values (new.id); end`,
    undefined,
    async (api) => {
      const [audit, total] = ["readAudit { id }", "readTotal { n }"].map((field) =>
        gather(api.engine.subscribe(`subscription { ${field} }`)),
      );
      await audit.latest([]);
      await total.latest([{ n: 0 }]);
      await api.data("mutation { createSale(input: { id: 7 }) { id } }");
      await audit.latest([{ id: 7 }]);
      await total.latest([{ n: 1 }]);
    },
  ),
);

test(
  "seeding meets a table's own checks",
  adopting(
    `create table Seat (id integer primary key, class text not null check (class in ('first', 'second')), row int not null,
      constraint "in the cabin" check (row between 3 and 9))`,
    undefined,
    async (api, db) => {
      await api.engine.seed({ count: 10 });
      assert.equal(db.select("select count(*) from Seat"), [[10]]);
    },
  ),
);

test(
  "seeding names a check that it cannot meet",
  adopting(
    "create table Odd (id integer primary key, n int not null constraint never check (n <> n))",
    undefined,
    async (api) =>
      assert.match(await api.engine.seed({ count: 1 }).catch((error) => error.message), 'the check "never"'),
  ),
);

test.run();
