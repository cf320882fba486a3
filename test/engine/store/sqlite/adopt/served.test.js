import { test } from "uvu";
import * as assert from "uvu/assert";
import { introspectFile } from "../../../../../engine/store/sqlite/introspect-file.ts";
import { withDatabase } from "../../../../support/database.js";
import { adopting, manyRows, schemaOf } from "./adopting.js";

test("a database that is served with no schema keeps the names, keys and scalars of the first release", () =>
  withDatabase(async (db) => {
    db.exec(`create table room_master_table (id integer primary key);
      create table "город" (id integer primary key, "имя" text, "Größe" real, created_at integer, is_big integer, open boolean, meta jsonb);
      insert into "город" values (1, 'Тверь', 1.5, 1700000000000, 1, -1, '{"a":1}');
      create table tag (code text primary key); insert into tag values (null), ('a');
      create table note (id integer primary key, tag_id references tag); insert into note values (1, 'a')`);
    const { stdout } = db.run([
      "query",
      "app.sqlite",
      `{ readTable { column Grosse created_at is_big open meta } gettag(code: "a") { note { id } } }`,
    ]);
    assert.equal(JSON.parse(stdout).data, {
      readTable: [
        { column: "Тверь", Grosse: 1.5, created_at: "1700000000000", is_big: 1, open: -1, meta: '{"a":1}' },
      ],
      gettag: { note: [{ id: 1 }] },
    });

    const printed = db.run(["introspect", "app.sqlite"]).stdout;
    for (const part of [
      "type gorod",
      "imya: String",
      "created_at: DateTime",
      "meta: JSON",
      "rowid: Int! @id",
    ])
      assert.match(printed, part);
  }));

test("a view's types fit rows beyond its first thousand", () =>
  withDatabase(async (db) => {
    db.exec(`create table T (id integer primary key, n int); ${manyRows(1500, "T", "i, iif(i = 1400, 'x', i)")}
      create view Plain as select n from T; create view Joined as select a.n from T as a join T as b using (id)`);
    assert.is((await schemaOf(db)).match(/n: String/g).length, 3);
    const [{ body }] = await introspectFile(db.path, "read", undefined, "serve");
    assert.match(body, /type Plain[^}]*n: String/);
  }));

const REPLACING = `create table T (id integer primary key, email text unique on conflict replace);
  insert into T values (1, 'a'), (2, 'b'); create table Seen (email text primary key);`;

test(
  "a write never removes another row by ON CONFLICT REPLACE",
  adopting(
    `${REPLACING} create trigger see after update on T begin insert into Seen values (new.email); end`,
    undefined,
    async (api, db) => {
      await api.fails(`mutation { createT(input: { email: "a" }) { id } }`, "UNIQUE_VIOLATION");
      await api.fails(`mutation { updateT(input: { id: 2, email: "a" }) { id } }`, "UNIQUE_VIOLATION");
      const rows = Array.from({ length: 8 }, (_, at) => ({ id: 3 + at, email: "abcdefgh"[at] }));
      assert.is((await api.engine.load({ T: rows }).catch((error) => error)).code, "UNIQUE_VIOLATION");
      await api.data(`mutation { updateT(input: { id: 2, email: "c" }) { id } }`);
      assert.equal(db.select("select email from T order by id"), [["a"], ["c"]]);
    },
  ),
);

test(
  "a trigger of such a table still resolves its own conflicts",
  adopting(
    `${REPLACING} insert into Seen values ('c');
     create trigger see after update on T begin insert or ignore into Seen values (new.email); end`,
    undefined,
    (api) => api.is(`mutation { updateT(input: { id: 2, email: "c" }) { email } }`, [{ email: "c" }]),
  ),
);

test(
  "a column named _rowid_ does not pass for the rows' numbers",
  adopting(`create table T (_rowid_ text); insert into T values ('x'), ('x')`, undefined, (api) =>
    api.is("{ readT { rowid } }", [{ rowid: 1 }, { rowid: 2 }]),
  ),
);

test.run();
