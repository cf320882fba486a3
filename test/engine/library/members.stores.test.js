import { setTimeout as sleep } from "node:timers/promises";
import { parse } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../engine/index.ts";
import { onBlog, schema } from "../../support/blog.js";
import { clientOf, store, withEngine } from "../../support/engine.js";
import { rejection } from "../../support/rejection.js";

const label = (id) => `mutation { createLabel(input: { id: "${id}", word: "w" }) { id } }`;
const CLOSED = "The engine is closed. Open another with openEngine.";

test(
  "execute takes text, a document or a typed string, and refuses other arguments in its result",
  onBlog(async ({ engine: { execute } }) => {
    const text = "query A { __typename } query B($id: ID) { getLabel(id: $id) { word } }";
    for (const operation of [text, parse(text), new String(text)]) {
      assert.equal(await execute(operation, { id: "l1" }, { operationName: "B" }), {
        data: { getLabel: { word: "red" } },
      });
    }
    const refusals = [
      [
        [{ query: text }],
        "The operation must be text or a parsed document: execute(operation, variables, options).",
      ],
      [[text, "{}"], "The variables must be an object."],
      [[text, {}, { auth: "a token" }], `"auth" takes the caller's claims as an object, or null.`],
      [[text, {}, { Auth: null }], 'There is no option "Auth". Did you mean `auth`?'],
    ];
    for (const [call, message] of refusals) {
      assert.equal(await execute(...call), { errors: [{ message, extensions: { code: "BAD_USER_INPUT" } }] });
    }
  }),
);

test(
  "a transaction sees its own writes, commits them together, and gives what its function returns",
  onBlog(async ({ engine, ids }) => {
    const seen = await engine.transaction(async (tx) => {
      await Promise.all([tx.execute(label("x")), tx.execute(label("y"))]);
      void tx.execute(label("z"));
      return tx.execute("{ aggregateLabel { count } }");
    });
    assert.equal(seen, { data: { aggregateLabel: { count: 5 } } });
    await ids("readLabel", ["l1", "l2", "x", "y", "z"]);
  }),
);

test(
  "a transaction that throws stores nothing, and nobody else ever sees its rows",
  onBlog(async ({ engine, ids }) => {
    const failure = new Error("changed my mind");
    let outside;
    const work = async (tx) => {
      await tx.execute(label("x"));
      outside = ids("readLabel", ["l1", "l2"]);
      await sleep(20);
      void tx.execute(label("y"));
      throw failure;
    };
    assert.is(await rejection(engine.transaction(work)), failure);
    await outside;
    await ids("readLabel", ["l1", "l2"]);
  }),
);

test(
  "one failed operation fails the whole transaction, even if its result is ignored",
  onBlog(async ({ engine, ids }) => {
    const { code, message } = await rejection(
      engine.transaction(async (tx) => {
        for (const id of ["x", "l1", "y"]) await tx.execute(label(id));
      }),
    );
    assert.equal([code, message], ["UNIQUE_VIOLATION", "Another Label already has this id."]);
    await ids("readLabel", ["l1", "l2"]);
  }),
);

test(
  "tx is of no use once its transaction has ended",
  onBlog(async ({ engine, ids }) => {
    const tx = await engine.transaction((tx) => tx);
    assert.match(await clientOf(tx).fails(label("x"), "BAD_USER_INPUT"), "The transaction has ended.");
    await ids("readLabel", ["l1", "l2"]);
  }),
);

test(
  "a transaction that stalls, as one that awaits the engine itself does, is undone with an error",
  onBlog(
    async ({ engine, ids }) => {
      const { code, message } = await rejection(
        engine.transaction(async (tx) => {
          await tx.execute(label("x"));
          await new Promise(() => {});
        }),
      );
      assert.is(code, "LIMIT_EXCEEDED");
      assert.match(message, "idle for 2000 ms (timeout), so it was undone. Inside it, call tx.execute");
      await ids("readLabel", ["l1", "l2"]);
    },
    { timeout: 2000 },
  ),
);

test("each operation of a transaction has its own caller", () =>
  withEngine(
    `type Label @allow(role: "user", to: [ALL]) { id: ID!  word: String }`,
    {},
    async ({ engine, ids }) => {
      await engine.transaction((tx) => tx.execute(label("a"), {}, { auth: { sub: "u" } }));
      const refused = await rejection(engine.transaction((tx) => tx.execute(label("b"), {}, { auth: null })));
      assert.is(refused.code, "FORBIDDEN");
      await ids("readLabel", ["a"]);
    },
  ));

test(
  "subscribers hear of a transaction that commits, and not of one that is undone",
  onBlog(async ({ engine }) => {
    const events = engine.subscribe("subscription { createdLabel { id } }");
    await rejection(engine.transaction((tx) => Promise.all([tx.execute(label("x")), tx.execute("{")])));
    await engine.transaction((tx) => Promise.all([tx.execute(label("y")), tx.execute(label("z"))]));
    assert.equal(
      [(await events.next()).value, (await events.next()).value],
      [{ data: { createdLabel: { id: "y" } } }, { data: { createdLabel: { id: "z" } } }],
    );
    const waiting = events.next();
    await events.return();
    assert.is((await waiting).done, true);
  }),
);

test(
  "close lets running work finish, ends subscriptions, and refuses all that comes later",
  onBlog(async ({ engine }) => {
    const waiting = engine.subscribe("subscription { deletedLabel { id } }").next();
    const running = engine.transaction((tx) => sleep(20).then(() => tx.execute(label("x"))));
    await Promise.all([engine.close(), engine.close()]);
    assert.equal(await running, { data: { createLabel: [{ id: "x" }] } });
    assert.is((await waiting).done, true);

    const refusal = { errors: [{ message: CLOSED, extensions: { code: "UNAVAILABLE" } }] };
    assert.equal(await engine.execute("{ __typename }"), refusal);
    assert.equal(await Array.fromAsync(engine.subscribe("subscription { readLabel { id } }")), [refusal]);
    for (const member of ["transaction", "load", "seed", "fork", "snapshot", "fetch"]) {
      assert.is((await rejection(engine[member]())).message, CLOSED, member);
    }
  }),
);

if (store === "postgres") {
  test(
    "fork, snapshot and sandbox are refused",
    onBlog(async ({ engine }) => {
      assert.match((await rejection(engine.fork())).message, "fork() needs SQLite.");
      assert.match((await rejection(engine.snapshot())).message, "snapshot() needs SQLite.");
      const sandboxed = openEngine({ schema, db: process.env.TEST_POSTGRES, sandbox: true });
      assert.match((await rejection(sandboxed)).message, "cannot be used with PostgreSQL");
    }),
  );
} else {
  test(
    "a fork has its parent's rows, shares no writes or events with it, and outlives it",
    onBlog(async ({ engine, ids }) => {
      const events = engine.subscribe("subscription { createdLabel { id } }");
      await using fork = await engine.fork();
      await fork.execute(label("fork"));
      await engine.execute(label("parent"));
      await ids("readLabel", ["l1", "l2", "parent"]);
      assert.equal((await events.next()).value, { data: { createdLabel: { id: "parent" } } });

      await engine.close();
      await using second = await fork.fork();
      await clientOf(second).ids("readLabel", ["fork", "l1", "l2"]);
      await clientOf(second).fails(
        `mutation { createNote(input: { title: "t", writer: { connect: "nobody" } }) { id } }`,
        "NOT_FOUND",
      );
    }),
  );

  test("a fork keeps hooks, search and cascades, and closing it leaves its parent's hooks running", async () => {
    const shelves = `
      type Shelf { id: ID!  books: [Book!]! }
      type Book { id: ID!  title: String @search  shelf: Shelf! @onDelete(action: CASCADE) }`;
    const hooks = `export default { Book: { beforeCreate: (input) => ({ ...input, title: "on " + input.id }) } }`;
    await withEngine(shelves, { hooks, rows: { Shelf: [{ id: "s" }] } }, async ({ engine }) => {
      for (const each of [await engine.fork(), await engine.fork(), engine]) {
        const { data, ids } = clientOf(each);
        await data(`mutation { createBook(input: { id: "moss", shelf: { connect: "s" } }) { id } }`);
        await ids(`readBook(search: "moss")`, ["moss"]);
        await data(`mutation { deleteShelf(input: { id: "s" }) { id } }`);
        await ids("readBook", []);
        await each.close();
      }
    });
  });

  test(
    "a snapshot opens on either store, and is not changed by what is done there",
    onBlog(async ({ engine }) => {
      const db = await engine.snapshot();
      const original = Uint8Array.from(db);
      for (const sandbox of [false, true]) {
        await using copy = await openEngine({ schema, db, sandbox });
        await copy.execute(label("x"));
        await clientOf(copy).ids("readLabel", ["l1", "l2", "x"]);
      }
      assert.is(Buffer.compare(db, original), 0);
    }),
  );
}

test.run();
