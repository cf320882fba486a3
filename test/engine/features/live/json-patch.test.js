import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { differences } from "../../../../engine/features/live/json-patch.ts";
import { applyPatch } from "../../../../engine/studio/page/api/apply-patch.ts";
import { withEngine } from "../../../support/engine.js";

test("a patch turns any JSON value into any other", () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, 1, 2, "a"),
      fc.array(tie("value"), { maxLength: 7 }),
      fc.record({ "a/b": tie("value"), "~1": tie("value") }, { requiredKeys: ["a/b"] }),
    ),
  }));
  const property = fc.property(value, value, (from, to) =>
    assert.is(JSON.stringify(applyPatch(from, differences(from, to, ""))), JSON.stringify(to)),
  );
  fc.assert(property, { seed: Number(process.env.SEED ?? 7), numRuns: 2000 });
});

test("a row that comes, goes or moves costs one or two operations, wherever it is", () => {
  const patchOf = (from, to) => differences([...from], [...to], "").map(({ op, path }) => op + path);
  assert.equal(patchOf("bcde", "abcd"), ["add/0", "remove/4"]);
  assert.equal(patchOf("abcde", "abde"), ["remove/2"]);
  assert.equal(patchOf("abcde", "eabcd"), ["add/0", "remove/5"]);
  assert.equal(patchOf("abcde", "bcdea"), ["remove/0", "add/4"]);
});

test("a subscriber who asks for patches gets them after its first result, but events stay whole", () =>
  withEngine(
    "type Todo { id: Int!  text: String }",
    { rows: { Todo: [{ id: 1, text: "a" }] } },
    async ({ engine, data }) => {
      async function follow(query) {
        const { body } = await engine.fetch("http://localhost/graphql", {
          method: "POST",
          headers: { "content-type": "application/json", accept: "text/event-stream" },
          body: JSON.stringify({ query, extensions: { patch: true } }),
        });
        const reader = body.pipeThrough(new TextDecoderStream()).getReader();
        return async function next() {
          const message = /^data: (.+)/m.exec((await reader.read()).value);
          return message ? JSON.parse(message[1]) : next();
        };
      }
      const live = await follow("subscription { readTodo { text } }");
      const events = await follow("subscription { updatedTodo { text } }");
      assert.equal(await live(), { data: { readTodo: [{ text: "a" }] } });
      for (const text of ["b", "c"]) {
        await data(`mutation { updateTodo(input: { id: 1, text: "${text}" }) { id } }`);
        assert.equal(await live(), {
          patch: [{ op: "replace", path: "/data/readTodo/0/text", value: text }],
        });
        assert.equal(await events(), { data: { updatedTodo: { text } } });
      }
    },
  ));

test.run();
