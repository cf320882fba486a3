import { test } from "uvu";
import * as assert from "uvu/assert";
import { withDatabase } from "../../../../support/database.js";
import { exportText, withRuntime } from "../../../features/data/runtime.js";
import { adopting, manyRows, paged, schemaOf } from "./adopting.js";

const PULSES = `create table Pulse (at datetime not null primary key, n integer);
  insert into Pulse values ('2023-02-03 04:05:06.007', 1), ('2023-02-03 04:05:06.007001', 2), ('2023-02-03 04:05:06.007999', 3)`;

for (const [origin, schema] of [
  ["introspect's schema", undefined],
  ["a schema with no format", "type Pulse { at: DateTime! @id  n: Int }"],
]) {
  test(
    `keys a microsecond apart are read, paged and written one by one, under ${origin}`,
    adopting(PULSES, schema, async (api, db) => {
      const times = ["007", "007001", "007999"].map((digits) => `2023-02-03T04:05:06.${digits}Z`);
      assert.equal(await paged(api, "Pulse", "at"), times);
      await api.is(`{ getPulse(at: "2023-02-03T05:05:06.007001+01:00") { n } }`, { n: 2 });
      await api.is("query ($at: DateTime) { readPulse(input: { at: { gt: $at } }) { n } }", [{ n: 3 }], {
        at: times[1],
      });
      await api.is("{ aggregatePulse { min { at } max { at } } }", {
        min: { at: times[0] },
        max: { at: times[2] },
      });
      await api.is(`mutation { updatePulse(input: { at: "${times[2]}", n: 9 }) { n } }`, [{ n: 9 }]);
      await api.is("mutation { deleteManyPulse(where: { n: { eq: 2 } }) { affected } }", { affected: 1 });
      assert.equal(db.select("select n from Pulse"), [[1], [9]]);
    }),
  );
}

const NULL_KEYS =
  "create table Label (code text primary key, n int); insert into Label values (null, 1), (null, 2), ('x', 3)";

test(
  "a table whose key holds nulls goes by its rowid",
  adopting(NULL_KEYS, undefined, async (api, db) => {
    assert.match(await schemaOf(db), "# Its primary key holds nulls");
    assert.equal(await paged(api, "Label", "n"), [1, 2, 3]);
    await api.is("mutation { deleteManyLabel(where: { n: { eq: 1 } }) { affected } }", { affected: 1 });
    assert.equal(db.select("select n from Label"), [[2], [3]]);
  }),
);

test(
  "under a schema that keeps such a key, every row is paged, and written by itself",
  adopting(NULL_KEYS, "type Label { code: String! @id  n: Int }", async (api, db) => {
    assert.equal(await paged(api, "Label", "n"), [3, 1, 2]);
    await api.is("mutation { updateManyLabel(where: { n: { gt: 1 } }, set: { n: 7 }) { rows { n } } }", {
      rows: [{ n: 7 }, { n: 7 }],
    });
    await api.is("mutation { deleteManyLabel(where: { n: { eq: 1 } }) { rows { n } } }", {
      rows: [{ n: 1 }],
    });
    assert.equal(db.select("select * from Label"), [
      [null, 7],
      ["x", 7],
    ]);
  }),
);

test("export gives every row of a table whose key holds nulls", () =>
  withDatabase(async (db) => {
    db.exec(`${NULL_KEYS}; ${manyRows(9, "Label", "null, 3 + i")}`);
    const text = await withRuntime("type Label { code: String! @id  n: Int }", exportText, { db: db.path });
    assert.equal(
      JSON.parse(text).Label.map(({ n }) => n),
      [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12],
    );
  }));

test(
  "two spellings of one time are two rows, and a write to one does not reach the other",
  adopting(
    "create table Twin (at datetime primary key, n int); insert into Twin values ('2023-01-01 10:00:00', 1), ('2023-01-01T10:00:00Z', 2)",
    undefined,
    async (api, db) => {
      assert.equal(await paged(api, "Twin", "n"), [1, 2]);
      const key = 'at: "2023-01-01T10:00:00Z"';
      for (const write of [
        `updateTwin(input: { ${key}, n: 5 })`,
        `upsertTwin(input: { ${key}, n: 5 })`,
        `deleteTwin(input: { ${key} })`,
      ])
        assert.match(await api.fails(`mutation { ${write} { n } }`, "CONSTRAINT_VIOLATION"), "updateMany");

      await api.is("mutation { updateManyTwin(where: { n: { eq: 2 } }, set: { n: 4 }) { rows { n } } }", {
        rows: [{ n: 4 }],
      });
      await api.is("mutation { deleteManyTwin(where: { n: { eq: 1 } }) { rows { n } } }", {
        rows: [{ n: 1 }],
      });
      await api.fails(`mutation { createTwin(input: { ${key} }) { n } }`, "UNIQUE_VIOLATION");
      assert.equal(db.select("select * from Twin"), [["2023-01-01T10:00:00Z", 4]]);
    },
  ),
);

test(
  "a table without a key is written by its rowid, one of several equal rows at a time",
  adopting(
    "create table Line (text text); insert into Line values ('a'), ('a'), ('a')",
    undefined,
    async (api, db) => {
      await api.is(`mutation { createLine(input: { text: "d" }) { rowid } }`, [{ rowid: 4 }]);
      await api.data(
        `mutation { updateLine(input: { rowid: 2, text: "b" }) { text } deleteLine(input: { rowid: 3 }) { text } }`,
      );
      await api.engine.load({ Line: Array.from({ length: 9 }, (_, at) => ({ rowid: 11 + at, text: "z" })) });
      assert.equal(db.select("select rowid, text from Line limit 4"), [
        [1, "a"],
        [2, "b"],
        [4, "d"],
        [11, "z"],
      ]);
    },
  ),
);

test(
  "a table without a key stays read-only if it would not keep a @unique",
  adopting("create table Line (text text)", "type Line { text: String @unique }", (api) =>
    api.fails(`mutation { createLine(input: { text: "d" }) { id } }`, "FORBIDDEN"),
  ),
);

test(
  "a write that the table ignores is not reported as done",
  adopting(
    `create table Word (id integer primary key, text text unique on conflict ignore); insert into Word values (1, 'a'), (2, 'b');
     create trigger keep before delete on Word begin select raise(ignore); end`,
    undefined,
    async (api) => {
      for (const write of [
        `createWord(input: { text: "a" })`,
        `updateWord(input: { id: 2, text: "a" })`,
        "deleteWord(input: { id: 1 })",
      ])
        assert.match(await api.fails(`mutation { ${write} { id } }`, "CONSTRAINT_VIOLATION"), "ignored");
      assert.match(
        await api.engine.load({ Word: [{ id: 3, text: "a" }] }).catch((error) => error.message),
        "ignored",
      );
    },
  ),
);

const [ORG, ANN] = ["0190a8f0-7c3e-7000-8000-000000000001", { sub: "ann" }];

test(
  "a rule finds a row as it was, where its key and its times have formats of their own",
  adopting(
    `create table Org (id char(32) primary key);
    create table Member (id integer primary key, org char(32) not null references Org, user text, until integer);
    create index untils on Member (until);
    insert into Org values ('${ORG.replaceAll("-", "")}');
    insert into Member values (1, '${ORG.replaceAll("-", "")}', 'ann', 1900000000000)`,
    `type Org @allow(role: "user", to: [READ])
      @allow(role: "user", to: [UPDATE], where: { members: { user: { eq: "$auth.sub" }, until: { lt: "2040-01-01T00:00:00Z" } } }) {
      id: UUID! @db(format: "32 digits")  members: [Member!]!
    }
    type Member @allow(role: "user", to: [ALL]) { id: Int!  org: Org!  user: String  until: DateTime @db(format: "milliseconds") }`,
    async (api, db) => {
      const members = `{ update: { id: 1, until: "2031-01-01T00:00:00Z" } }`;
      await api
        .as(ANN)
        .is(`mutation { updateOrg(input: { id: "${ORG}", members: ${members} }) { id } }`, [{ id: ORG }]);
      assert.equal(db.select("select until from Member"), [[Date.UTC(2031, 0)]]);
    },
  ),
);

test.run();
