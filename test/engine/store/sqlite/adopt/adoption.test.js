import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { introspectFile } from "../../../../../engine/store/sqlite/introspect-file.ts";
import { listed, withDatabase } from "../../../../support/database.js";
import { adopting } from "./adopting.js";

test("introspect prints a schema with a directive only where one is needed", () =>
  withDatabase(async (db) => {
    db.exec(`
      create table author (id integer primary key, email text not null collate nocase unique, mentor_id int references author);
      create table book (
        isbn char(13) primary key, author_id integer not null references Author (ID) on delete cascade,
        price decimal(6, 2) not null default 9.5, added timestamp default current_timestamp, "in print?" boolean,
        cover blob, tax real as (price * 0.2));
      create table "Book Shelf" (ShelfId integer primary key, Room int, Row int, unique (Room, Row));
      create table placed (book references book, shelf references "Book Shelf", primary key (book, shelf));
      create table Query (line text);
      create view broken as select * from missing`);
    assert.fixture(
      (await introspectFile(db.path))[0].body,
      `# "broken" is left out, since it cannot be read: no such table: main.missing.

type author {
  id: Int!
  email: String! @unique(ignoreCase: true)
  mentor: author @db(name: "mentor_id") @relation(inverse: "author_by_mentor") @onDelete(action: RESTRICT)
  author_by_mentor: [author!]!
  book: [book!]!
}

type book {
  isbn: String! @id
  author: author! @db(name: "author_id") @onDelete(action: CASCADE)
  price: Decimal! @default(value: "9.5")
  added: DateTime @default(value: "now") @db(format: "yyyy-MM-dd HH:mm:ss[.SSS]")
  inprint_: Boolean @db(name: "in print?")
  cover: Blob
  tax: Float @readOnly
  BookShelf: [BookShelf!]! @relation(name: "placed", through: "placed")
}

type BookShelf @db(name: "Book Shelf") @unique(fields: ["Room", "Row"]) {
  ShelfId: Int! @id
  Room: Int
  Row: Int
  book: [book!]! @relation(name: "placed", through: "placed")
}

type placed {
  book: book! @id @onDelete(action: CASCADE)
  shelf: BookShelf! @id @onDelete(action: CASCADE)
}

type Query_ @db(name: "Query") {
  rowid: Int! @id
  line: String
}
`,
    );
  }));

for (const [held, written] of [
  ["2021-01-01 00:00:00", "2024-03-10 10:00:05"],
  ["2021-01-01T00:00:00.000Z", "2024-03-10T10:00:05.000Z"],
  ["2021-01-01 01:00:00.000000+01:00", "2024-03-10 10:00:05.000000+00:00"],
  ["2020-12-31 19:00:00 -0500", "2024-03-10 10:00:05 +0000"],
  ["2021-01-01", "2024-03-10 10:00:05"],
  [1609459200, 1710064805],
  [1609459200000, 1710064805000],
  [2459215.5, 1710064805 / 86400 + 2440587.5],
]) {
  test(
    `dates spelled as ${held} compare by instant, and are written the same way`,
    adopting(
      `create table sale (id integer primary key, at datetime); insert into sale values (1, '${held}')`,
      undefined,
      async (api, db) => {
        await api.data(`mutation { createsale(input: { at: "2024-03-10T11:00:05+01:00" }) { id } }`);
        await api.is(
          `{ readsale(input: { at: { gte: "2021-01-01T00:00:00Z" } }, order: { at: DESC }) { at } }`,
          [{ at: "2024-03-10T10:00:05.000Z" }, { at: "2021-01-01T00:00:00.000Z" }],
        );
        assert.equal(db.select("select at from sale where id = 2"), [[written]]);
      },
    ),
  );
}

test(
  "a table with a space in its name is read and written, and a text key stays text",
  adopting(
    `create table Area (Code text primary key, Name text);
     create table "Area Notes" (Code text not null references Area, Line int not null, Text text, primary key (Code, Line));
     insert into Area values ('01581', 'West'), ('1581', 'Other')`,
    undefined,
    async (api, db) => {
      await api.is(
        `mutation { createAreaNotes(input: { Code: { connect: "01581" }, Line: 1 }) { Code { Code Name } } }`,
        [{ Code: { Code: "01581", Name: "West" } }],
      );
      assert.equal(db.select(`select Code from "Area Notes"`), [["01581"]]);
    },
  ),
);

test(
  "a required cycle of immediate foreign keys is created and deleted in one operation",
  adopting(
    `create table shop (id integer primary key, boss_id int not null references clerk);
     create table clerk (id integer primary key, shop_id int not null references shop)`,
    undefined,
    async (api, db) => {
      await api.data(
        "mutation { createshop(input: { id: 5, boss: { create: { shop: { connect: 5 } } } }) { id } }",
      );
      assert.equal(db.select("select * from shop, clerk"), [[5, 1, 1, 5]]);
      await api.fails("mutation { deleteshop(input: { id: 5 }) { id } }", "RELATION_VIOLATION");
      await api.data("mutation { deleteshop(input: { id: 5 }) { id } deleteclerk(input: { id: 1 }) { id } }");
      assert.equal(db.select("select count(*) from clerk"), [[0]]);
    },
  ),
);

test(
  "a table of links is a many-to-many, also between rows of one table",
  adopting(
    `create table person (id integer primary key);
     create table follows (fan_id int references person, idol_id int references person, primary key (fan_id, idol_id));
     insert into person values (1), (2), (3); insert into follows values (1, 2)`,
    undefined,
    async (api, db) => {
      await api.is(
        "mutation { updateperson(input: { id: 1, idol: { connect: [3] } }) { idol { id } fan { id } } }",
        [{ idol: [{ id: 2 }, { id: 3 }], fan: [] }],
      );
      await api.data("mutation { deleteperson(input: { id: 2 }) { id } }");
      assert.equal(db.select("select * from follows"), [[1, 3]]);
    },
  ),
);

test(
  "keys are made as each table makes them",
  adopting(
    `create table A (id integer primary key); create table B (id int primary key);
     create table C (id text primary key default ('c' || 7)); create table D (id text primary key);
     insert into A values (41); insert into B values (8)`,
    ["A", "B", "C", "D"].map((name) => `type ${name} { id: ID! }`).join("\n"),
    async (api) => {
      const created = async (type) => (await api.one(`mutation { create${type}(input: {}) { id } }`))[0].id;
      assert.equal([await created("A"), await created("B"), await created("C")], ["42", "9", "c7"]);
      assert.match(await created("D"), /^[\da-f-]{36}$/);
      await api.is("{ getA(id: 41) { id } }", { id: "41" });
      await api.ids(`readA(input: { id: { startsWith: "4", in: ["42"] } })`, ["42"]);
      await api.fails(`mutation { createA(input: { id: "x" }) { id } }`, "BAD_USER_INPUT");
    },
  ),
);

test(
  "loosely typed columns behave as the schema's types, whatever their affinity and collation",
  adopting(
    `create table Item (id integer primary key, name text collate nocase, size varchar, price numeric, live char(1), code int, extra json);
     insert into Item values (1, 'b', '10', 1.1, 'Y', 5, '{"a":1}'), (2, 'B', '9', '', 'N', 40, 'plain')`,
    "type Item { id: Int!  name: String  size: Int  price: Decimal  live: Boolean  code: String  extra: JSON }",
    async (api, db) => {
      await api.is("{ readItem(order: { size: ASC }) { size price live code extra } }", [
        { size: 9, price: null, live: false, code: "40", extra: "plain" },
        { size: 10, price: "1.1", live: true, code: "5", extra: { a: 1 } },
      ]);
      await api.ids(`readItem(input: { name: { eq: "b" } })`, [1]);
      await api.ids("readItem(order: { name: ASC }, limit: 2)", [2, 1]);
      await api.data(`mutation { createItem(input: { size: 3, price: "2.2", live: true }) { id } }`);
      await api.is("{ aggregateItem { sum { price } } }", { sum: { price: "3.3" } });
      assert.equal(db.select("select size, price, live from Item where id = 3"), [["3", 2.2, "Y"]]);
    },
  ),
);

test(
  "a dangling reference is null, and its row can still be changed",
  adopting(
    `create table team (id integer primary key);
     create table player (id integer primary key, name text, team_id int not null references team, club_id references gone);
     insert into player values (1, 'a', 99, 1)`,
    undefined,
    async (api) => {
      await api.is(`mutation { updateplayer(input: { id: 1, name: "b" }) { name team { id } } }`, [
        { name: "b", team: null },
      ]);
      await api.ids("readplayer(input: { team_isNull: true })", [1]);
    },
  ),
);

test(
  "a view is read, and not written",
  adopting(
    `create table Log (line text); insert into Log values ('a'), ('a'), ('b');
     create view Tally as select line, count(*) as times from Log group by line`,
    "type Log { line: String }  type Tally { line: String  times: Int }",
    async (api) => {
      await api.is("{ readTally(input: { times: { gt: 1 } }) { line times } }", [{ line: "a", times: 2 }]);
      await api.ids("readLog(offset: 1)", ["2", "3"]);
      await api.fails(`mutation { createTally(input: { line: "c" }) { id } }`, "FORBIDDEN");
      await api.fails(`mutation { deleteTally(input: { id: "1" }) { id } }`, "FORBIDDEN");
    },
  ),
);

test("what the schema needs and the database lacks is named on opening, and added by migrate alone", () =>
  withDatabase(async (db) => {
    db.exec(`create table Song (id integer primary key, title text check (title <> ''), length int, own text);
      insert into Song values (1, 'Blue Hour', 200, 'kept')`);
    const schema = `type Song { id: Int!  title: String @unique @search  seconds: Int @rename(oldName: "length")
      plays: Int! @migrationValue(value: 0)  album: Album }  type Album { id: ID! }`;
    assert.equal(listed(await db.refuses(schema)), [
      "the table Album.",
      "the column Song.seconds, for Song.seconds.",
      "the column Song.plays, for Song.plays.",
      "the column Song.album, for Song.album.",
      "a unique index for Song.title.",
      "a search index for Song.title.",
    ]);
    assert.match(await db.refuses("type Song { id: Int!  titel: String }"), "Did you mean `title`?");

    const before = db.bytes();
    const plan = await db.migrate(schema, { dryRun: true });
    assert.ok(db.bytes().equals(before));
    assert.equal(await db.migrate(schema), plan);
    await db.open(schema, async (api) => {
      await api.is(`{ readSong(search: "hour") { seconds plays album { id } } }`, [
        { seconds: 200, plays: 0, album: null },
      ]);
      await api.fails(
        `mutation { createSong(input: { title: "", plays: 1 }) { id } }`,
        "CONSTRAINT_VIOLATION",
      );
    });
    assert.equal(db.select("select own from Song"), [["kept"]]);
    assert.equal((await db.migrate(schema)).steps, []);
  }));

test(
  "names in other scripts, and keys that point at each other, still give a schema",
  adopting(
    `create table 顧客 (番号 integer primary key references Größe, 名前 text);
     create table Größe (id integer primary key references 顧客);
     insert into 顧客 values (1, 'あ'); insert into Größe values (1)`,
    undefined,
    async (api) => {
      await api.is("{ readGuKe { FanHao MingQian } }", [{ FanHao: 1, MingQian: "あ" }]);
      await api.ids("readGrosse", [1]);
    },
  ),
);

test(
  "a database of UTF-16 text is read, filtered and paged",
  adopting(
    "pragma encoding = 'utf-16le'; create table Word (id integer primary key, text text); insert into Word (text) values ('é😀'), ('éa'), ('x')",
    undefined,
    async (api) => {
      const page = (after) =>
        `{ pageWord(input: { text: { startsWith: "é" } }, first: 1, after: ${JSON.stringify(after)}) { edges { cursor node { text } } } }`;
      const [first] = (await api.one(page(null))).edges;
      const [second] = (await api.one(page(first.cursor))).edges;
      assert.equal([first.node.text, second.node.text], ["é😀", "éa"]);
    },
  ),
);

test("a write that a crash left unfinished is undone by a command that may write, and named by one that may not", () =>
  withDatabase(async (db) => {
    const live = new Database(join(db.folder, "live.sqlite"));
    live.exec(`create table Log (id integer primary key, line); insert into Log values (1, 'kept');
      pragma cache_size = 1; begin; update Log set line = 'lost'; insert into Log values (2, zeroblob(500000))`);
    for (const suffix of ["", "-journal"]) copyFileSync(live.name + suffix, db.path + suffix);
    live.close();

    assert.match(
      await introspectFile(db.path).catch((error) => error.message),
      "A crash left a write to it unfinished.",
    );
    assert.is(
      db.run(["query", "app.sqlite", "{ readLog { line } }"]).stdout,
      '{"data":{"readLog":[{"line":"kept"}]}}\n',
    );
  }));

test("the manual's tables are printed as its schema", () =>
  withDatabase(async (db) => {
    const page = readFileSync(new URL("../../../../../docs/existing-databases.md", import.meta.url), "utf8");
    const block = (language) => page.split(`\`\`\`${language}\n`)[1].split("```")[0];
    db.exec(block("sql"));
    assert.fixture(db.run(["introspect", "app.sqlite"]).stdout, block("graphql"));
  }));

test.run();
