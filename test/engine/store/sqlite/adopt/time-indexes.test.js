import { test } from "uvu";
import * as assert from "uvu/assert";
import { readStored } from "../../../../../engine/store/sqlite/driver/stored-times.ts";
import { withDatabase } from "../../../../support/database.js";
import { adopting, manyRows } from "./adopting.js";

const FRACTIONS = ["", ".120", ".120000", ".120300", ".120300000", ".120000000", ".120300004", ".12345Z"];
const TEXTS = ["2024-02-29", "2023-02-29", "2023-04-31", "2023-13-01", "2023-12-31"].flatMap((day) => [
  day,
  ...[" 23:59:59", "T00:00:00", " 24:00:00", " 10:60:00"].flatMap((clock) =>
    FRACTIONS.flatMap((fraction) =>
      ["", "Z", "+00:00", "-01:00"].map((zone) => day + clock + fraction + zone),
    ),
  ),
]);
const COUNTS = ["000000", "120000", "120300", "000001"].flatMap((micros) =>
  ["", "000", "004"].map((nanos) => `1700000000${micros}${nanos}`),
);
const FORMATS = [
  ...["", " HH:mm:ss[.SSSSSS]", "THH:mm:ss.SSSZ", " HH:mm:ss[.S]XXX", " HH:mm:ss.SSSSSS+00:00"].map(
    (time) => `yyyy-MM-dd${time}`,
  ),
  "microseconds",
  "nanoseconds",
];

test("the forms that SQL reads give the instants that any other form would", () =>
  withDatabase(async (db) => {
    const values = [...TEXTS.map((text) => `('${text}')`), ...COUNTS.map((count) => `(${count})`)];
    db.exec(`create table T (id integer primary key, at); insert into T (at) values ${values.join()}`);
    for (const format of FORMATS)
      await db.open(`type T { id: Int!  at: DateTime @db(format: "${format}") }`, (api) =>
        api.is(
          "{ readT(order: { id: ASC }) { at } }",
          [...TEXTS, ...COUNTS].map((text) => ({ at: readStored(text, format) ?? null })),
        ),
      );
  }));

const SECONDS = "1700000000 + i * 37 % 20 * 50000";
for (const [format, value] of [
  ["yyyy-MM-dd HH:mm:ss", `datetime(${SECONDS}, 'unixepoch')`],
  ["yyyy-MM-dd HH:mm:ssXXX", `datetime(${SECONDS}, 'unixepoch') || iif(i % 3, '+11:00', '-09:00')`],
  ["seconds", SECONDS],
]) {
  const statements = `create table T (id integer primary key, at datetime, plain datetime); create index by_time on T (at);
    ${manyRows(30, "T", `i, ${value}, null`)}
    insert into T (at) values (null), (''), ('n/a'), ('0000-00-00 00:00:00'), (iif(${Number(!format.endsWith("X"))}, '2023-11-20 00:00:00', 1700400000));
    update T set plain = at`;
  const schema = `type T { id: Int!  at: DateTime @index @db(format: "${format}")  plain: DateTime @db(format: "${format}") }`;

  test(
    `lists, orders and pages are the same with an index as without, for ${format}`,
    adopting(statements, schema, async (api) => {
      const ids = async (args) => (await api.one(`{ readT(${args}) { id } }`)).map(({ id }) => id);
      for (const direction of ["ASC", "DESC", "ASC_NULLS_FIRST", "DESC_NULLS_LAST"]) {
        const all = await ids(`order: { plain: ${direction} }`);
        const order = `order: { at: ${direction} }`;
        for (const limit of [0, 1, 7, 31, 40])
          assert.equal(await ids(`${order}, limit: ${limit}, offset: 2`), all.slice(2, 2 + limit));

        const paged = [];
        for (let after = null; paged.length < all.length;) {
          const { edges } = await api.one(
            `{ pageT(${order}, first: 4, after: ${JSON.stringify(after)}) { edges { cursor node { id } } } }`,
          );
          paged.push(...edges.map(({ node }) => node.id));
          after = edges.at(-1).cursor;
        }
        assert.equal(paged, all);
      }

      const times = (await api.one("{ readT(input: { id: { in: [3, 4, 35] } }) { at } }")).map(
        ({ at }) => at,
      );
      for (const filter of [(field) => `${field}`, (field) => `not: { ${field} }`]) {
        const among = (name) =>
          ids(`input: { ${filter(`${name}: { in: ${JSON.stringify(times)} }`)} }, order: { id: ASC }`);
        assert.equal(await among("at"), await among("plain"));
      }
    }),
  );
}

test("a list of times and the latest rows are found by the column's index", () =>
  withDatabase((db) => {
    db.exec(`create table T (id integer primary key, at datetime); create index by_time on T (at);
      ${manyRows(50, "T", "i, datetime(1700000000 + i * 60, 'unixepoch')")}`);
    const { stdout, stderr } = db.run([
      "query",
      "app.sqlite",
      "--explain",
      `{ a: readT(input: { at: { in: ["2023-11-14T22:15:20Z"] } }) { id } b: readT(order: { at: DESC }, limit: 3) { id } }`,
    ]);
    assert.match(stdout + stderr, "INDEX by_time (at=?)");
    assert.match(stdout + stderr, "MULTI-INDEX OR");
    assert.not.match(stdout + stderr, /SCAN t_\d+\n.*B-TREE/i);
  }));

test.run();
