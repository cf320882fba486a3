import { test } from "uvu";
import * as assert from "uvu/assert";
import { store, withEngine } from "../../../support/engine.js";
import { withStoreDatabase } from "../../../support/store-database.js";

const update = (type, rows) => [
  `mutation ($rows: [Update${type}Input!]) { update${type}(inputs: $rows) { id } }`,
  { rows },
];

test("rows swap and shift the values from which a unique one is computed", () =>
  withEngine(
    `type Seat @history { id: Int!  row: String!  n: Int!  label: String @unique @computed(sql: "row || n") }
     type Line { id: Int!  price: Decimal!  n: Int!  total: Decimal @unique @computed(sql: "price * n") }
     type Mail { id: Int!  to: String @unique  low: String @unique @computed(sql: "coalesce(lower(\\"to\\"), '')") }
     type Flag { id: Int!  on: Boolean!  bit: Int @unique @computed(sql: "case when \\"on\\" then 1 else 0 end") }`,
    {
      rows: {
        Seat: [1, 2, 3].map((id) => ({ id, row: "A", n: id })),
        Line: [1, 2].map((id) => ({ id, price: "0.10", n: id + 1 })),
        Mail: [{ id: 1, to: "A" }, { id: 2, to: "B" }, { id: 3 }],
        Flag: [
          { id: 1, on: true },
          { id: 2, on: false },
        ],
      },
    },
    async (api) => {
      await api.data(
        ...update("Seat", [
          { id: 1, n: 3 },
          { id: 3, n: 1 },
        ]),
      );
      await api.data("mutation { updateManySeat(all: true, set: { n_add: 1 }) { affected } }");
      await api.is("{ readSeat { label } }", [{ label: "A4" }, { label: "A3" }, { label: "A2" }]);
      const [twice, variables] = update("Seat", [
        { id: 1, n: 3 },
        { id: 3, n: 9 },
      ]);
      assert.is(
        await api.fails(twice, "UNIQUE_VIOLATION", variables),
        "Another Seat already has this label.",
      );

      await api.data(
        ...update("Line", [
          { id: 1, n: 3 },
          { id: 2, n: 2 },
        ]),
      );
      await api.is("{ readLine { total } }", [{ total: "0.30" }, { total: "0.20" }]);
      await api.data(
        ...update("Mail", [
          { id: 1, to: "b" },
          { id: 2, to: "a" },
        ]),
      );
      await api.is("{ readMail { low } }", [{ low: "b" }, { low: "a" }, { low: "" }]);

      const [flip, flags] = update("Flag", [
        { id: 1, on: false },
        { id: 2, on: true },
      ]);
      assert.match(await api.fails(flip, "UNIQUE_VIOLATION", flags), "first move that row to a free value");
    },
  ));

const TRIGGER = (name, event) =>
  store === "postgres"
    ? `create trigger ${name} after ${event} on "Slot" for each row execute function note()`
    : `create trigger ${name} after ${event} on "Slot" begin insert into "Audit" values (new.seen); end`;
const TABLES = `
  create table "Audit" (seen text);
  create table "Slot" (
    id integer primary key, list integer not null, place smallint not null check (place > 0), code varchar(3) not null unique,
    note text unique, seen text unique, kept text unique, unique (list, place)
  );
  create table "Use" (id integer primary key, kept text references "Slot" (kept) on update set null);
  insert into "Slot" values (1, 1, 1, 'a', 'a', 'a', 'a'), (2, 1, 2, 'b', 'b', 'b', 'b'), (3, 1, 3, 'c', 'c', 'c', 'c');
  insert into "Use" values (1, 'b');
  ${store === "postgres" ? `create function note() returns trigger language plpgsql as $$ begin insert into "Audit" values (new.seen); return new; end $$;` : ""}
  ${TRIGGER("changed", "update of seen")}; ${TRIGGER("added", "insert")}`;
const SLOTS = `type Slot @unique(fields: ["place", "list"]) {
  id: Int!  list: Int!  place: Int!  code: String! @unique  note: String @unique  seen: String @unique  kept: String @unique
}`;

test("in another program's table, values are swapped wherever nothing of its own would meet a stand-in", () =>
  withStoreDatabase(async (db) => {
    await db.exec(TABLES);
    await db.open(SLOTS, async (api) => {
      const swap = (field) =>
        update("Slot", [
          { id: 1, [field]: "b" },
          { id: 2, [field]: "a" },
        ]);
      for (const field of ["code", "note"]) await api.data(...swap(field));
      await api.data("mutation { updateManySlot(all: true, set: { place_add: 1 }) { affected } }");
      for (const field of ["seen", "kept"]) {
        const [operation, variables] = swap(field);
        assert.match(await api.fails(operation, "UNIQUE_VIOLATION", variables), "lets no rows swap it");
      }
      assert.is(
        await api.fails(`mutation { updateSlot(input: { id: 1, code: "c" }) { id } }`, "UNIQUE_VIOLATION"),
        "Another Slot already has this code.",
      );
    });
    assert.equal(await db.select(`select list, place, code, note, seen, kept from "Slot" order by id`), [
      [1, 2, "b", "b", "a", "a"],
      [1, 3, "a", "a", "b", "b"],
      [1, 4, "c", "c", "c", "c"],
    ]);
    assert.equal(await db.select(`select seen from "Audit" union all select kept from "Use"`), [["b"]]);
  }));

test.run();
