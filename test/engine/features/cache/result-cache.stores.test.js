import { test } from "uvu";
import * as assert from "uvu/assert";
import { store, withEngine } from "../../../support/engine.js";
import { cacheCounts, repeated } from "./cache-counts.js";

const SCHEMA = `type Note @allow(role: "user", to: [ALL], where: { owner: { eq: "$auth.sub" } }) {
  id: ID!  owner: String!  text: String  stars: Int
}`;
const rows = {
  Note: [
    { id: "a", owner: "ann", text: "one" },
    { id: "b", owner: "bo", text: "two" },
  ],
};
const TEXTS = "{ readNote { text } }";

test("a repeated query is answered from the cache, and each caller gets their own rows", () =>
  withEngine(SCHEMA, { rows }, async ({ engine, as }) => {
    for (const [sub, text] of [
      ["ann", "one"],
      ["bo", "two"],
      ["ann", "one"],
    ])
      await repeated(() => as({ sub }).is(TEXTS, [{ text }]));
    await as(null).fails(TEXTS, "FORBIDDEN");
    // On PostgreSQL a commit in any other database of the server also empties it.
    if (store === "postgres")
      await repeated(
        () => as({ sub: "bo" }).one(TEXTS),
        async () => (await cacheCounts(engine)).hits > 0,
      );
    else assert.equal(await cacheCounts(engine), { hits: 9, misses: 4, results: 2 });
  }));

test("a write shows in the very next answer, and a transaction reads its own writes", () =>
  withEngine(SCHEMA, { rows }, async ({ engine, is, data }) => {
    await repeated(() => is(TEXTS, [{ text: "one" }, { text: "two" }]));
    await data('mutation { updateNote(input: { id: "a", text: "new" }) { id } }');
    await repeated(() => is(TEXTS, [{ text: "new" }, { text: "two" }]));

    const undone = engine.transaction(async (tx) => {
      await tx.execute('mutation { deleteNote(input: { id: "a" }) { id } }');
      await repeated(async () => assert.equal((await tx.execute(TEXTS)).data.readNote, [{ text: "two" }]));
      throw new Error("undo");
    });
    assert.is(await undone.catch(({ message }) => message), "undo");
    await is(TEXTS, [{ text: "new" }, { text: "two" }]);
    await engine.load({ Note: [{ id: "c", owner: "cy", text: "loaded" }] });
    await is(TEXTS, [{ text: "new" }, { text: "two" }, { text: "loaded" }]);
  }));

test("a result that involves a hook is never kept", async () => {
  let calls = 0;
  const hooks = { Note: { afterRead: (row) => ({ ...row, stars: ++calls }) } };
  await withEngine(SCHEMA, { rows, hooks }, async ({ engine, is }) => {
    for (const stars of [1, 2, 3, 4]) await is('{ getNote(id: "a") { stars } }', { stars });
    assert.equal(await cacheCounts(engine), { hits: 0, misses: 4, results: 0 });
  });
});

test.run();
