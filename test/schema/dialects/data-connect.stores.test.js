import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../support/engine.js";
import { columnsOf, fieldsOf, modelOf, relationsOf, warningsOf } from "../../support/schema.js";

const SCHEMA = `
  type Cook @table(key: "uid") { uid: String! @default(expr: "auth.uid")  joinedAt: Timestamp! @default(expr: "request.time") }
  type Dish @table(name: "menu") { title: String! @col(name: "label", dataType: "varchar(5)")  day: Date }
  type Entry @table(key: ["cook", "dish"]) { cook: Cook!  dish: Dish! }
  type Prize @table { entry: Entry! @unique }`;

test("tables, columns and added fields have Data Connect's names", () => {
  const { types } = modelOf(SCHEMA);
  assert.equal(
    [...types.values()].map((type) => `${type.table}: ${columnsOf(type).join(" ")}`),
    [
      "cook: uid joined_at",
      "menu: id label day",
      "entry: cook_uid dish_id",
      "prize: id entry_cook_uid entry_dish_id",
    ],
  );
  assert.equal(fieldsOf(types.get("Dish")), [
    "id: UUID!",
    "title: String!",
    "day: LocalDate",
    "entries_on_dish: [Entry!]!",
    "cooks_via_Entry: [Cook!]!",
  ]);
  assert.equal(warningsOf(SCHEMA), []);
});

test("defaults come from the caller, links are read from both ends, and deletes cascade", () =>
  withEngine(SCHEMA, {}, async (api) => {
    assert.match(
      await api.fails("mutation { createCook(input: {}) { uid } }", "BAD_USER_INPUT"),
      "no claim `sub`",
    );
    await api.as({ sub: "ann" }).is(
      `mutation { createCook(input: { entries_on_cook: { create: { dish: { create: { title: "Pie" } }, prize_on_entry: { create: {} } } } }) {
         uid dishes_via_Entry { title } entries_on_cook { prize_on_entry { entryCookUid } } } }`,
      [
        {
          uid: "ann",
          dishes_via_Entry: [{ title: "Pie" }],
          entries_on_cook: [{ prize_on_entry: { entryCookUid: "ann" } }],
        },
      ],
    );
    await api.data(`mutation { deleteCook(input: { uid: "ann" }) { uid } }`);
    await api.ids("readPrize", []);
  }));

test("a schema that also loads as a plain one keeps its tables, and is told of the flag", () => {
  const schema = "type BookClub @table { name: String }  type Seat @table { club: BookClub! }";
  assert.equal(relationsOf(schema), [
    "Seat.club -> BookClub | many-to-one | column Seat.club, on delete restrict",
  ]);
  assert.match(warningsOf(schema).join(), "--dialect data-connect");
});

test.run();
