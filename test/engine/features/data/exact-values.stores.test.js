import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";
import { dump, exportText, importTexts, refusalOf, withRuntime } from "./runtime.js";

const TICKETS = "type Ticket { id: Int! }  type Stub { id: BigInt! }";
const COUNTERS = [{ type: "Ticket", last: "7" }];

for (const format of ["json", "jsonl"]) {
  test(`an export in ${format} carries the counters that are ahead of their keys`, () =>
    withRuntime(TICKETS, async (from) => {
      await importTexts(from, {
        "all.json": JSON.stringify({ Ticket: [{ id: 2 }], Stub: [{ id: "4" }], __counters: COUNTERS }),
      });
      const text = await exportText(from, format);
      await withRuntime(TICKETS, async (to) => {
        await importTexts(to, { [`all.${format}`]: text });
        assert.equal((await dump(to)).__counters, COUNTERS);
        await importTexts(to, { "Ticket.json": "[{}]" });
        assert.equal(await dump(to), { Ticket: [{ id: 2 }, { id: 8 }], Stub: [{ id: "4" }] });
      });
    }));
}

const SCHEMA =
  "type Row { id: Int!  extra: JSON  cost: Cost }  type Cost @embedded { amount: Decimal  rate: Float }";
const LONG = "12345678901234567890.12";

test("an import keeps a long number exactly, or refuses it", () =>
  withRuntime(SCHEMA, async (runtime) => {
    for (const texts of [
      { "Row.json": '[{ "extra": { "n": [812345678901234567] } }]' },
      { "Row.json": '[{ "extra": 1e999 }]' },
      { "Row.csv": 'id,extra\n1,"{""n"":812345678901234567}"' },
    ])
      assert.match(await refusalOf(importTexts(runtime, texts)), "would be rounded inside a JSON value");

    await importTexts(runtime, {
      "Row.json": `[{ "extra": [0.10000000000000001], "cost": { "amount": ${LONG}, "rate": ${LONG} } }]`,
    });
    assert.equal((await dump(runtime)).Row, [
      { id: 1, extra: [0.1], cost: { amount: LONG, rate: Number(LONG) } },
    ]);
  }));

test("a literal in a JSON value is refused where a double would round it", () =>
  withEngine(SCHEMA, {}, async (api) => {
    const create = (extra) => `mutation { createRow(input: { extra: ${extra} }) { extra } }`;
    for (const extra of ["{ n: 9007199254740993 }", `[${LONG}]`, "1e-999"])
      assert.match((await api.run(create(extra))).errors[0].message, "would be rounded inside a JSON value");
    await api.is(create("[9007199254740992, 1.50, 1e21]"), [{ extra: [2 ** 53, 1.5, 1e21] }]);
  }));

test("a long number in a request's variables is kept by a Decimal, a BigInt and an ID, and refused by JSON", () =>
  withEngine(
    "type Row { id: ID!  amount: Decimal  count: BigInt  rate: Float  extra: JSON }",
    {},
    async ({ engine }) => {
      const query = "mutation ($row: CreateRowInput) { createRow(input: $row) { id amount count rate } }";
      async function create(row) {
        const body = `{ "query": "${query}", "variables": { "row": ${row} } }`;
        return (
          await engine.fetch("/graphql", {
            method: "POST",
            headers: { "content-type": "application/json" },
            body,
          })
        ).json();
      }
      const whole = "812345678901234567";
      assert.equal(
        await create(`{ "id": ${whole}, "amount": ${LONG}, "count": ${whole}, "rate": ${LONG} }`),
        {
          data: { createRow: [{ id: whole, amount: LONG, count: whole, rate: Number(LONG) }] },
        },
      );
      assert.is(
        (await create(`{ "extra": [${whole}] }`)).errors[0].message,
        `Variable $row.extra: The number ${whole} would be rounded inside a JSON value. Send it as a string.`,
      );
    },
  ));

test.run();
