import { writeFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withDatabase } from "../../../../support/database.js";
import { adopting, manyRows, schemaOf } from "./adopting.js";

const [WHOLE, FINE] = ["2024-03-10T10:00:05.000Z", "2024-03-10T10:00:05.250Z"];
const create = (api, at) => api.one(`mutation { createT(input: { at: "${at}" }) { at } }`);

for (const [format, declared, written] of [
  ["yyyy-MM-dd HH:mm:ss[.SSSSSS]", "text", "2024-03-10 10:00:05"],
  ["yyyy-MM-dd'T'HH:mm:ss.SSSXXX", "text", "2024-03-10T10:00:05.000+00:00"],
  ["dd/MM/yyyy HH.mm.ss", "text", "10/03/2024 10.00.05"],
  ["yyyyMMddHHmmss", "integer", 20240310100005],
  ["seconds", "integer", 1710064805],
  ["milliseconds", "", 1710064805000],
  ["fractional seconds since 2001-01-01", "real", 731757605],
  ["nanoseconds", "text", "1710064805000000000"],
  ["julian days", "real", 1710064805 / 86400 + 2440587.5],
]) {
  test(
    `a time is written, read and found by its index as ${format}`,
    adopting(
      `create table T (id integer primary key, at ${declared}); create index by_time on T (at)`,
      `type T { id: Int!  at: DateTime @db(format: "${format}") }`,
      async (api, db) => {
        assert.equal(await create(api, WHOLE), [{ at: WHOLE }]);
        assert.equal(db.select("select at from T"), [[written]]);
        for (const test of ["eq", "gte", "lte"])
          await api.ids(`readT(input: { at: { ${test}: "${WHOLE}" } })`, [1]);
        await api.ids(`readT(input: { at: { gte: "${FINE}" } })`, []);
        await api.ids(
          `readT(input: { at: { gt: "0000-01-01T00:00:00Z", lt: "9999-12-31T23:59:59Z" } })`,
          [1],
        );
      },
    ),
  );
}

const table = (column, ...values) =>
  `create table T (id integer primary key, at ${column});${values.map((value) => `insert into T (at) values (${value});`).join("")}`;
const marked = (...names) => names.map((name) => `create table ${name} (x);`).join("");

for (const [evidence, statements, whole, fine] of [
  ["nothing", table("datetime(6)"), "2024-03-10 10:00:05", "2024-03-10 10:00:05.250"],
  [
    "values with and without a fraction",
    table("datetime", "'2020-01-01 01:01:01.123456'", "'2020-01-01 02:02:02'"),
    "2024-03-10 10:00:05",
    "2024-03-10 10:00:05.250000",
  ],
  ["a default", table("datetime default (strftime('%Y-%m-%dT%H:%M:%fZ'))"), WHOLE, FINE],
  [
    "another table",
    `${table("datetime default current_timestamp")} create table U (at datetime); insert into U values (1600000000123)`,
    1710064805000,
    1710064805250,
  ],
  [
    "Django's mark",
    table("datetime", "'2020-01-01 01:01:01.123456'") + marked("django_migrations"),
    "2024-03-10 10:00:05",
    "2024-03-10 10:00:05.250000",
  ],
  [
    "Rails's mark",
    table("datetime(6)") + marked("ar_internal_metadata"),
    "2024-03-10 10:00:05",
    "2024-03-10 10:00:05.250000",
  ],
  [
    "Alembic's mark",
    table("DATETIME", "'2020-01-01 01:01:01'") + marked("alembic_version"),
    "2024-03-10 10:00:05.000000",
    "2024-03-10 10:00:05.250000",
  ],
  [
    "Prisma's mark",
    table("DATETIME default current_timestamp") + marked("_prisma_migrations"),
    1710064805000,
    1710064805250,
  ],
  [
    "Drizzle's mark",
    table("integer default (unixepoch())") + marked("__drizzle_migrations"),
    1710064805,
    1710064805,
  ],
  [
    "Room's mark",
    table("INTEGER", 1600000000123) + marked("room_master_table"),
    1710064805000,
    1710064805250,
  ],
  [
    "Core Data's mark",
    table("TIMESTAMP", 600000000.5) + marked("Z_METADATA", "Z_PRIMARYKEY"),
    731757605,
    731757605.25,
  ],
]) {
  test(
    `how times are written follows from ${evidence}`,
    adopting(statements, undefined, async (api, db) => {
      assert.equal(await create(api, WHOLE), [{ at: WHOLE }]);
      await create(api, FINE);
      assert.equal(db.select("select at from T order by id desc limit 2"), [[fine], [whole]]);
    }),
  );
}

test(
  "days as numbers, times of day, Booleans and UUIDs are written as their columns hold them",
  adopting(
    `create table T (id char(32) primary key, day date, opens time, live boolean);
     insert into T values ('${"ab".repeat(16)}', 20200229, '2000-01-01 08:30:00', 'f'); ${marked("ar_internal_metadata")}`,
    undefined,
    async (api, db) => {
      await api.is("{ readT { day opens live } }", [{ day: "2020-02-29", opens: "08:30:00", live: false }]);
      const [{ id }] = await api.one(
        `mutation { createT(input: { day: "2024-03-10", opens: "09:15:00.5", live: true }) { id } }`,
      );
      assert.match(id, /^[\da-f]{12}4[\da-f]{3}[89ab][\da-f]{15}$/);
      assert.equal(db.select(`select * from T where id = '${id}'`), [
        [id, 20240310, "2000-01-01 09:15:00.500000", "t"],
      ]);
    },
  ),
);

test(
  "a UUID field has its hyphens in the API, and none in the table",
  adopting(
    "create table A (id char(32) primary key); create table B (id integer primary key, a char(32) references A)",
    `type A { id: UUID! @id @db(format: "32 digits")  bs: [B!]! }  type B { id: Int!  a: A }`,
    async (api, db) => {
      const id = "0a1b2c3d-0000-4000-8000-00000000000f";
      await api.data(`mutation { createA(input: { id: "${id}", bs: { create: [{}] } }) { id } }`);
      await api.is(`{ getA(id: "${id}") { bs { a { id } } } }`, { bs: [{ a: { id } }] });
      assert.equal(db.select("select A.id, a from A, B"), [[id.replaceAll("-", ""), id.replaceAll("-", "")]]);
    },
  ),
);

const STORED = [
  ["2024-02-29", "2024-02-29T00:00:00.000Z"],
  ["2024-02-29 10:00", "2024-02-29T10:00:00.000Z"],
  ["2024-02-29 10:00:00.5+01:00", "2024-02-29T09:00:00.500Z"],
  ["2024-02-29 00:30:00 +0100", "2024-02-28T23:30:00.000Z"],
  ["2024-02-29 23:59:59.999", "2024-02-29T23:59:59.999Z"],
  ["2024-02-29 23:59:59.999900", "2024-02-29T23:59:59.999900Z"],
  ["2024-02-29T10:00:00.120000", "2024-02-29T10:00:00.120Z"],
  ["2024-02-29T10:00:00.12345Z", "2024-02-29T10:00:00.123450Z"],
  ["2024-02-29 10:00:00.1234567-02:00", "2024-02-29T12:00:00.123456700Z"],
  ["2024-02-29 10:00:00 UTC", "2024-02-29T10:00:00.000Z"],
  ["1709200800", "2024-02-29T10:00:00.000Z"],
  ["1709200800999", "2024-02-29T10:00:00.999Z"],
  ["1709200800000000001", "2024-02-29T10:00:00.000000001Z"],
  ["2023-02-29 10:00:00", null],
  ["now", null],
];

for (const first of ["'2020-01-01 01:01:01'", 1600000000, 1600000000123]) {
  test(
    `with no format stated, every form of a time is read beside ${first}`,
    adopting(table("datetime", first), "type T { id: Int!  at: DateTime }", async (api, db) => {
      db.exec(`insert into T (at) values ${STORED.map(([held]) => `('${held}')`).join()}`);
      await api.is(
        "{ readT(offset: 1) { at } }",
        STORED.map(([, at]) => ({ at })),
      );
    }),
  );
}

test("a range of dates is found by the column's index, and rows in another form are not missed", () =>
  withDatabase(async (db) => {
    db.exec(`create table T (id integer primary key, text datetime, count datetime);
      create index by_text on T (text); create index by_count on T (count);
      ${manyRows(50, "T", "i, datetime(1700000000 + i * 60, 'unixepoch'), (1700000000 + i * 60) * 1000")}`);
    const range = (field) =>
      `readT(input: { ${field}: { gte: "2023-11-14T22:15:00Z", lt: "2023-11-14T22:17:00Z" } })`;
    const { stdout, stderr } = db.run([
      "query",
      "app.sqlite",
      "--explain",
      `{ a: ${range("text")} { id } b: ${range("count")} { id } }`,
    ]);
    for (const field of ["text", "count"])
      assert.match(stdout + stderr, `INDEX by_${field} (${field}>? AND ${field}<?)`);
    await db.open(await schemaOf(db), async (api) => {
      db.exec("insert into T values (99, 1700000160, '2023-11-14 22:16:00')");
      for (const field of ["text", "count"]) await api.ids(range(field), [2, 3, 99]);
    });
  }));

test("a key that ends in a time is found by all of its index, and with no scan", () =>
  withDatabase(async (db) => {
    db.exec(
      "create table T (n int not null, at datetime not null, primary key (n, at)); insert into T values (1, '2024-03-10 10:00:05')",
    );
    const { stdout, stderr } = db.run([
      "query",
      "app.sqlite",
      "--explain",
      `{ getT(n: 1, at: "${WHOLE}") { n } }`,
    ]);
    assert.match(stdout + stderr, "(n=? AND at>? AND at<?)");
    assert.not.match(stdout + stderr, "select min(");
  }));

test("types fit a row in the middle of thousands, and conflicting forms are named", () =>
  withDatabase(async (db) => {
    db.exec(`create table T (id integer primary key, a int, b int, c int, d date, e datetime, f datetime, g boolean, h, i real, j jsonb,
        k integer default (unixepoch() * 1000));
      ${manyRows(3000, "T", "i, i, i, i, '2020-01-01', '2020-01-01 10:00:01', 1600000000 + i, i % 2, i, i, null, null")}
      update T set a = 'A7', b = 1.5, c = 1e12, d = '2020-01-01 10:00:00' where id = 1500;
      update T set e = '0000-00-00 00:00:00', f = 1600000000000, g = 'maybe', h = 'x', i = 'n/a' where id = 2500`);
    const schema = await schemaOf(db);
    assert.equal(
      [...schema.matchAll(/^ {2}[a-k]: (\w+)/gm)].map(([, scalar]) => scalar).join(" "),
      "String Float BigInt DateTime String DateTime String String String JSON BigInt",
    );
    assert.match(
      schema,
      /# It holds times in several forms, such as "1600000\d+" and "1600000000000".*\n {2}f: DateTime\n/,
    );
  }));

test("export names the stored values that it gives as null", () =>
  withDatabase(async (db) => {
    db.exec(`create table T (id integer primary key, n int, at datetime, parent int references T);
      pragma foreign_keys = off; insert into T values (1, 'A7', 'in May', 9), (2, 4, null, 1)`);
    writeFileSync(`${db.folder}/app.graphql`, "type T { id: Int!  n: Int  at: DateTime  parent: T }");
    const { stderr } = db.run(["export", "app.graphql"]);
    for (const part of [/T\.n .* 1 row .* 'A7'/, /T\.at .* 'in May'/, /T\.parent .* such as at 9/])
      assert.match(stderr, part);
  }));

test.run();
