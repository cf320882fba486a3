import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

const schema = "type Doc { id: Int!  title: String @search  text: String  tags: [String!]  data: JSON }";
const list = (length, make) => Array.from({ length }, (_, index) => make(index));
const READ = "query ($input: ReadDocInput) { readDoc(input: $input) { id } }";

test("long patterns find what short ones would", () =>
  withEngine(
    schema,
    { rows: { Doc: [{ id: 1, text: `${"é".repeat(3000)}%b` }, { id: 2 }] } },
    async ({ is }) => {
      const part = "é".repeat(2000);
      const finds = (text, ids) =>
        is(
          READ,
          ids.map((id) => ({ id })),
          { input: { text } },
        );
      await finds({ like: `%${part}\\%_` }, [1]);
      await finds({ like: `%${part}b` }, []);
      await finds({ like: `%${part.toUpperCase()}_B%`, ignoreCase: true }, [1]);
      await finds({ contains: `${part}%` }, [1]);
      await finds({ contains: `${part}b` }, []);
    },
  ));

// Each of these would take minutes or hours, if its cost were the product and nothing stopped it.
test("an operand whose cost multiplies is answered, or stopped at the timeout", () => {
  const rows = { Doc: list(3000, (id) => ({ id, text: id ? "" : "a".repeat(1e6), tags: ["a"], data: {} })) };
  return withEngine(schema, { rows, timeout: 200 }, async ({ run }) => {
    for (const input of [
      { text: { like: `%${"a".repeat(40_000)}b` } },
      { text: { like: `%${"a_".repeat(20_000)}b%` } },
      { text: { contains: `${"a".repeat(500_000)}b` } },
      { tags: { hasEvery: list(50_000, String) } },
      { data: { eq: list(50_000, String) } },
    ]) {
      const started = Date.now();
      const { data, errors } = await run(READ, { input });
      if (errors) assert.is(errors[0].extensions.code, "LIMIT_EXCEEDED");
      else assert.equal(data, { readDoc: [] });
      assert.ok(Date.now() - started < 20_000, JSON.stringify(input).slice(0, 40));
    }
  });
});

test("a search has a bounded number of different words", () =>
  withEngine(schema, { rows: { Doc: [{ id: 1, title: "oak" }] } }, async ({ is, fails }) => {
    const query = "query ($text: String) { readDoc(search: $text) { id } }";
    await is(query, [{ id: 1 }], { text: "oak ".repeat(5000) });
    const text = list(501, String).join(" ");
    assert.match(await fails(query, "LIMIT_EXCEEDED", { text }), "more than 500 different words");
  }));

test("conditions are counted before they are planned, for each use of their variable", () =>
  withEngine(schema, { timeout: 3_600_000 }, async ({ fails }) => {
    const fields = list(2000, (n) => `a${n}: readDoc(input: $input) { id }`).join(" ");
    const input = { or: list(2000, () => ({})) };
    assert.match(
      await fails(`query ($input: ReadDocInput) { ${fields} }`, "LIMIT_EXCEEDED", { input }),
      "too complex",
    );
  }));

test("a long `or` is refused before its parts are read", () =>
  withEngine(schema, {}, async ({ fails }) => {
    const input = { and: [1, 2].map(() => ({ or: list(20_000, () => ({})) })) };
    input.and[1].or[0] = "no filter";
    assert.match(await fails(READ, "LIMIT_EXCEEDED", { input }), "too complex");
  }));

test("a caller's long variable cannot be bound thousands of times", () =>
  withEngine(schema, {}, async ({ engine }) => {
    const query = `query ($text: String) { readDoc(input: { or: [${"{ text: { eq: $text } }".repeat(2000)}] }) { id } }`;
    const body = JSON.stringify({ query, variables: { text: "x".repeat(1e6) } });
    const response = await engine.fetch("/graphql", {
      method: "POST",
      headers: { "content-type": "application/json" },
      body,
    });
    assert.match((await response.json()).errors[0].message, "each use of a variable");
  }));

test.run();
