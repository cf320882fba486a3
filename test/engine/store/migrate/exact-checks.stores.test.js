import { test } from "uvu";
import * as assert from "uvu/assert";
import { store } from "../../../support/engine.js";
import { withStoreDatabase } from "../../../support/store-database.js";

const bill = (check) => `type Bill ${check} { id: Int!  net: Decimal!  tax: Decimal!  total: Decimal! }`;
const ADDS_UP = bill('@check(sql: "net + tax = total")');
const create = (total) =>
  `mutation { createBill(input: { net: "0.1", tax: "0.2", total: "${total}" }) { id } }`;

test("a check that adds Decimals is judged by their digits, in writes, loads and migrations", () =>
  withStoreDatabase(async (db) => {
    await db.open(bill(""), (api) => api.data(create("0.3")));
    await db.open(ADDS_UP, async (api) => {
      await api.data(create("0.30"));
      await api.fails(create("0.30000000000000004"), "CONSTRAINT_VIOLATION");
      await api.fails(
        `mutation { updateManyBill(all: true, set: { tax: "1" }) { affected } }`,
        "CONSTRAINT_VIOLATION",
      );
      const load = api.engine.load({ Bill: [{ net: "1", tax: "1", total: "3" }] });
      assert.is((await load.catch((error) => error)).code, "CONSTRAINT_VIOLATION");
    });
    assert.match(await db.refuses(bill('@check(sql: "net + tax > total")')), "fails for");
  }));

if (store === "native")
  test("a file of the first release gives up the constraint by which SQLite judged it", () =>
    withStoreDatabase(async (db) => {
      await db.fill(ADDS_UP, { Bill: [{ net: "1", tax: "2", total: "3" }] });
      db.exec(`drop table Bill;
        create table Bill (id integer primary key autoincrement, net text not null, tax text not null, total text not null,
          constraint "net + tax = total" check (net + tax = 0 + total));
        insert into Bill values (1, '1', '2', '3');
        update _sdlite set model = replace(model, ',"exactChecks":true', '')`);
      await db.open(ADDS_UP, async (api) => {
        await api.data(create("0.3"));
        await api.is("{ readBill { total } }", [{ total: "3" }, { total: "0.3" }]);
      });
    }));

test.run();
