import { test } from "uvu";
import * as assert from "uvu/assert";
import { errorsOf, modelOf } from "../../support/schema.js";

const schema = (sql) => `type T @check(name: "c", sql: ${JSON.stringify(sql)}) {
  start: Int  end: Int  fullName: String @db(name: "full name")  price: Decimal  length: Int @computed(sql: "end - start") }`;

test("fields become quoted columns, and keywords, functions and text stay", () => {
  const cases = {
    "case when start < end then end else 0 end > 1": 'case when "start" < "end" then "end" else 0 end > 1',
    "length(FULLNAME) > length -- start": 'length("full name") > ("end" - "start")',
    "fullName not like 'start''s%' and end is not null": `"full name" not like 'start''s%' and "end" is not null`,
    "cast(start as text) <> `fullName` collate nocase": 'cast("start" as text) <> "full name" collate nocase',
    "price between .5 and 1e3 or start in (1, end)":
      'cast("price" as numeric) between .5 and 1e3 or "start" in (1, "end")',
    "start is not distinct from end": '"start" is not distinct from "end"',
  };
  for (const [sql, expected] of Object.entries(cases))
    assert.is(modelOf(schema(sql)).types.get("T").checks[0].sql, expected);
});

test("SQL that is not one expression over the row is refused", () => {
  const cases = {
    "strat > 0": "There is no field `strat`. Did you mean `start`?",
    'fullName = "x"': "There is no field `x`. Write text in single quotes.",
    "1); drop table T": "It must be one expression, with no `)` there.",
    "start > (select 1)": "It can use only the fields of its own row.",
    "start > random()": "`random` changes by itself. Use only the row's fields.",
    "fullName = 'x": "A ' is not closed.",
    "start >": "It ends where a value is expected.",
  };
  for (const [sql, cause] of Object.entries(cases))
    assert.equal(errorsOf(schema(sql)), [`The SQL of \`@check\` cannot be used. ${cause}`]);
  assert.equal(errorsOf('type T { a: Int @computed(sql: "b")  b: Int @computed(sql: "a") }'), [
    "The SQL of `@computed` cannot be used. `T.a` would be computed from itself.",
  ]);
});

test.run();
