import { test } from "uvu";
import * as assert from "uvu/assert";
import { postgresSchema } from "../../../../engine/store/postgres/open.ts";
import { withEngine } from "../../../support/engine.js";
import { gather } from "../../../support/live.js";
import { needPostgres, newDatabase, query } from "../../../support/postgres.js";
import { paged } from "../sqlite/adopt/adopting.js";

needPostgres(test);

const adopting = (statements, schema, use) => async () => {
  const db = await newDatabase();
  await query(db, statements);
  await withEngine(schema ?? (await postgresSchema(db))[0].body, { db }, (api) => use(api, db));
};

test(
  "keys a microsecond apart, and infinite ones, are paged and written one by one",
  adopting(
    `create table "Rate" (until timestamp primary key, day date, n int); insert into "Rate" values ('-infinity', 'infinity', 1),
      ('2023-02-03 04:05:06.007', null, 2), ('2023-02-03 04:05:06.007001', null, 3), ('infinity', null, 4)`,
    undefined,
    async (api) => {
      assert.equal(await paged(api, "Rate", "until"), [
        "-infinity",
        "2023-02-03T04:05:06.007Z",
        "2023-02-03T04:05:06.007001Z",
        "infinity",
      ]);
      await api.is(`{ readRate(input: { day: { eq: "infinity" } }) { n day } }`, [{ n: 1, day: "infinity" }]);
      await api.is(`{ getRate(until: "2023-02-03T04:05:06.007001Z") { n } }`, { n: 3 });
      await api.is("mutation { deleteManyRate(where: { n: { gt: 2 } }) { affected } }", { affected: 2 });
      assert.equal(await paged(api, "Rate", "n"), [1, 2]);
    },
  ),
);

test(
  "a column of numbers or text is read and written by its format",
  adopting(
    `create table "T" (id int primary key, a bigint, b text, c int, d char(1)); create view "Raw" as select a::text, b, c, d from "T"`,
    `type T { id: Int!  a: DateTime @db(format: "milliseconds")  b: DateTime @db(format: "yyyy-MM-ddTHH:mm:ss[.SSS]")
      c: LocalDate @db(format: "yyyyMMdd")  d: Boolean @db(format: "Y/N") }  type Raw { a: String  b: String  c: Int  d: String }`,
    async (api) => {
      const row = { a: "2024-03-10T10:00:05.250Z", b: "2024-03-10T10:00:05.000Z", c: "2024-03-10", d: true };
      await api.is("mutation ($row: CreateTInput) { createT(input: $row) { a b c d } }", [row], { row });
      await api.ids(`readT(input: { a: { eq: "${row.a}" }, c: { lte: "${row.c}" }, d: { eq: true } })`, [1]);
      await api.is("{ readRaw { a b c d } }", [
        { a: "1710064805250", b: "2024-03-10T10:00:05", c: 20240310, d: "Y" },
      ]);
    },
  ),
);

test(
  "seeding meets a table's checks, and a table that a trigger writes wakes live queries",
  adopting(
    `create table seat (id serial primary key, class text not null check (class in ('first', 'second'))); create table audit (id int primary key);
     create function note() returns trigger language plpgsql as $$ begin insert into audit values (new.id); return new; end $$;
     create trigger noting after update on seat for each row execute function note()`,
    "type seat @seed(count: 5) { id: Int!  class: String! }  type audit { id: Int! }",
    async (api) => {
      await api.engine.seed();
      const [{ id }] = await api.one("{ readseat(limit: 1) { id } }");
      const audit = gather(api.engine.subscribe("subscription { readaudit { id } }"));
      await audit.latest([]);
      await api.data(`mutation { updateseat(input: { id: ${id}, class: "first" }) { id } }`);
      await audit.latest([{ id }]);
    },
  ),
);

test.run();
