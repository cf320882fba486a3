import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../../support/cli.js";
import { store } from "../../support/engine.js";
import { ROWS, withMock } from "./forum.js";

test("a mock's rows outlast it in a database, and its ids go on", () =>
  inFolder(async ({ path }) => {
    const sandbox = store === "wasm";
    let db =
      store === "postgres"
        ? await (await import("../../support/postgres.js")).newDatabase()
        : join(path, "mock.sqlite");
    for (const replyCount of [2, 3]) {
      await withMock({ db, sandbox, load: ROWS, randomSeed: 1 }, async (ask, engine) => {
        assert.equal(
          await ask(`mutation { addReply(topicId: "t1", body: "More") { topic { replyCount } } }`),
          { topic: { replyCount } },
        );
        if (sandbox) db = await engine.snapshot();
      });
    }
  }));

test.run();
