import { test } from "uvu";
import * as assert from "uvu/assert";
import { listed, withDatabase } from "../../../support/database.js";
import { withEngine } from "../../../support/engine.js";

const note = (fields, head = "Note") => `type ${head} { id: Int!  ${fields} }`;
const onNotes = (use) => () =>
  withDatabase(async (db) => {
    await db.fill(note("text: String @index"), {
      Note: ["a", "b", "c"].map((text, at) => ({ id: at + 1, text })),
    });
    await use(db);
  });

test(
  "a rebuilt table does not give out a deleted key again, also if it is empty",
  onNotes(async (db) => {
    const create = (id) => (api) => api.is(`mutation { createNote(input: { text: "x" }) { id } }`, [{ id }]);
    db.exec("delete from Note where id = 3");
    await db.open(note("text: String!"), create(4));
    db.exec("delete from Note");
    await db.open(note("text: String"), create(5));
  }),
);

test(
  "what another program added to a table survives its rebuilding, and follows a rename",
  onNotes(async (db) => {
    db.exec(`
      alter table Note add column stars integer default 3 check (stars in (1, 2, 3));
      create table log (note integer references Note (id) on delete cascade, text);
      create index by_text on Note (text);
      create view loud as select upper(text) from Note;
      create trigger logged after insert on Note begin insert into log values (new.id, new.text); end;
      update Note set stars = 1 where id = 1;
      insert into log values (1, 'first')`);
    await db.open(note(`body: String! @rename(oldName: "text")`, `Memo @rename(oldName: "Note")`), (api) =>
      api.data(`mutation { createMemo(input: { body: "d" }) { id } }`),
    );
    assert.equal(db.select("select * from log"), [
      [1, "first"],
      [4, "d"],
    ]);
    assert.equal(db.select("select * from loud").flat(), ["A", "B", "C", "D"]);
    assert.equal(db.select("select stars from Memo order by id").flat(), [1, 3, 3, 3]);
    assert.equal(db.select("select name from pragma_index_info('by_text')"), [["body"]]);
    assert.equal(db.select("pragma foreign_key_check"), []);
    assert.throws(() => db.exec("update Memo set stars = 9"), /CHECK/);
  }),
);

test(
  "a field that another program's view needs is not removed",
  onNotes(async (db) => {
    db.exec("update Note set text = null; create view loud as select upper(text) from Note");
    assert.equal(listed(await db.refuses(note(""))), [
      "The view loud, which the schema did not make, needs text, which is removed. Change or drop that view first.",
    ]);
  }),
);

test(
  "a name that another program has taken is not taken from it",
  onNotes(async (db) => {
    db.exec("create table tag (word); alter table Note add column stars");
    assert.equal(listed(await db.refuses(`${note("text: String  stars: Int")} type Tag { id: ID! }`)), [
      "The schema needs the name of the column Note.stars, which it did not make. Rename that, or choose another with @db(name:).",
      "The schema needs the name of the table tag, which it did not make. Rename that, or choose another with @db(name:).",
    ]);
  }),
);

test("another program's deletes and inserts meet the schema's foreign keys, defaults and checks", () =>
  withDatabase(async (db) => {
    await db.fill(
      `type User { id: Int! }
       type Note @check(name: "positive", sql: "size > 0") {
         id: Int!  owner: User! @onDelete(action: CASCADE)  size: Int! @default(value: 1)  readers: [User!]! }
       type Draft { id: Int!  editor: User }
       type Bill { id: Int!  payer: User! }`,
      {
        User: [{ id: 1 }, { id: 2 }],
        Note: [{ owner: 1, readers: [2] }],
        Draft: [{ editor: 1 }],
        Bill: [{ payer: 2 }],
      },
    );
    db.exec("delete from User where id = 1; insert into Note (owner) values (2)");
    assert.equal(db.select("select id, owner, size from Note"), [[2, 2, 1]]);
    assert.equal(db.select("select editor from Draft"), [[null]]);
    assert.equal(db.select("select * from _Note_readers"), []);
    assert.throws(() => db.exec("delete from User"), /FOREIGN KEY/);
    assert.throws(() => db.exec("update Note set size = 0"), /CHECK constraint failed: positive/);
  }));

test("a chain of cascades longer than SQLite's limit on triggers is deleted", () =>
  withEngine(
    "type Reply { id: Int!  to: Reply @onDelete(action: CASCADE) }",
    { rows: { Reply: Array.from({ length: 1200 }, (_, at) => ({ id: at + 1, to: at || null })) } },
    async (api) => {
      await api.data(
        `mutation { deleteReply(inputs: [${Array.from({ length: 1200 }, (_, at) => `{ id: ${at + 1} }`)}]) { id } }`,
      );
      await api.ids("readReply", []);
    },
  ));

test(
  "the search index takes in the rows that are there, follows other programs' writes, and is mended by migrate",
  onNotes(async (db) => {
    const schema = note("text: String @search");
    const finds = (word, ids) => db.open(schema, (api) => api.ids(`readNote(search: "${word}")`, ids));
    await finds("b", [2]);
    db.exec(`update Note set text = 'bee' where id = 1; delete from Note where id = 2;
      insert or replace into Note values (3, 'dog')`);
    await finds("b", [1]);
    await finds("c", []);
    await finds("do", [3]);

    db.exec("delete from _sdlite_search_Note");
    assert.equal((await db.migrate(schema)).steps, [
      "Rebuild _sdlite_search_Note, which was missing or out of step.",
    ]);
    await finds("do", [3]);
  }),
);

test("the search index splits text into runs of letters and digits", () => {
  const texts = ["snake_case", "❤️love🥳party", "E\u0301cole", "हिन्दी", "हद", "line\nbreak"];
  return withEngine(
    note("text: String @search"),
    { rows: { Note: texts.map((text) => ({ text })) } },
    async (api) => {
      for (const [word, id] of Object.entries({
        case: 1,
        love: 2,
        party: 2,
        ÉCOLE: 3,
        ecole: 3,
        हिन्दी: 4,
        break: 6,
      }))
        await api.ids(`readNote(search: "${word}")`, [id]);
    },
  );
});

test("sql that SQLite would refuse is a schema error with its place", async () => {
  const schema = `type Note @check(name: "odd", sql: "length() > id") {
  id: Int!
  size: Int @computed(sql: "abs(id, 2)")
  age: Float @computed(sql: "julianday('now')")
}`;
  const error = await withEngine(schema, {}, () => {}).catch((thrown) => thrown);
  assert.is(error.name, "SchemaError");
  assert.equal(error.message.match(/^schema.graphql:\d+/gm).sort(), [
    "schema.graphql:1",
    "schema.graphql:3",
    "schema.graphql:4",
  ]);
});

test.run();
