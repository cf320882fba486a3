import { test } from "uvu";
import * as assert from "uvu/assert";
import { withDatabase } from "../../../support/database.js";

const SCHEMA = "type Note { id: Int!  text: String @search }";
const ROWS = {
  Note: [
    { id: 1, text: "Łąka" },
    { id: 2, text: "東京の空" },
  ],
};
const finds = async (api, cases) => {
  for (const [search, ids] of Object.entries(cases)) await api.ids(`readNote(search: "${search}")`, ids);
};
const backlog = (db) => db.select("select row from _sdlite_backlog_Note").flat();

/** Gives the file the search index that the first release made. */
const AS_RELEASED = `
  drop trigger "_sdlite_search_Note insert"; drop trigger "_sdlite_search_Note update"; drop trigger "_sdlite_search_Note delete";
  drop table _sdlite_backlog_Note; drop table _sdlite_search_Note;
  create virtual table "_sdlite_search_Note" using fts5("in_text", tokenize = 'unicode61 remove_diacritics 2');
  insert into _sdlite_search_Note (rowid, in_text) select rowid, text from Note;`;

test("what a program with none of the engine's functions writes is found at once, and indexed by the next write", () =>
  withDatabase(async (db) => {
    await db.fill(SCHEMA, ROWS);
    await db.open(SCHEMA, async (api) => {
      assert.equal(backlog(db), []);
      db.exec(`insert or fail into Note values (3, 'x'); update or fail Note set text = 'Ёлка' where id = 3;
        insert or replace into Note values (1, 'Søen'); delete from Note where id = 2`);
      const expected = { елка: [3], soen: [1], laka: [], 東京: [], x: [] };
      await finds(api, expected);
      assert.equal(backlog(db), [1, 3]);
      await api.data(`mutation { createNote(input: { text: "new" }) { id } }`);
      assert.equal(backlog(db), []);
      await finds(api, expected);
    });
    db.exec("insert into Note values (9, 'late')");
    await db.open(SCHEMA);
    assert.equal(backlog(db), []);
  }));

for (const [kind, more] of [
  ["its own", ""],
  ["an adopted", "drop table _sdlite"],
]) {
  test(`in ${kind} file, an older index is done without while read-only, and else made again`, () =>
    withDatabase(async (db) => {
      await db.fill(SCHEMA, ROWS);
      db.exec(AS_RELEASED + more);
      const check = (api) => finds(api, { laka: [1], 空: [2] });
      await db.open(SCHEMA, check, { readOnly: true });
      await db.open(SCHEMA, check);
      assert.equal(db.select("select in_text from _sdlite_search_Note"), [
        ["laka"],
        ["東 東京 京の の空 空"],
      ]);
    }));
}

test.run();
