import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../engine/index.ts";
import { inFolder } from "../../support/cli.js";
import { clientOf, store } from "../../support/engine.js";
import { withLog } from "../../support/log.js";

const notes = (fields) => `type Note { id: ID!  ${fields} }`;

test("/health fails once another engine has migrated the database beyond adding optional things", () =>
  inFolder(({ path }) =>
    withLog(async (lines) => {
      const db =
        store === "postgres"
          ? await (await import("../../support/postgres.js")).newDatabase()
          : join(path, "a.db");
      const migrate = async (schema) => (await openEngine({ schema, db })).close();
      await using old = await openEngine({ schema: notes("text: String"), db, sandbox: store === "wasm" });
      const health = async () => (await old.fetch("/health")).status;

      await migrate(`${notes("text: String  tag: Tag")} type Tag { id: ID!  name: String! }`);
      assert.is(await health(), 200);
      await migrate(
        `${notes(`body: String @rename(oldName: "text")  tag: Tag`)} type Tag { id: ID!  name: String! }`,
      );
      // A sandbox has a copy of its own.
      if (store === "wasm") return assert.is(await health(), 200);
      assert.is(await health(), 503);
      assert.match(lines[0], "Another engine has migrated the database");
      assert.match(await clientOf(old).fails("{ readNote { text } }", "UNAVAILABLE"), /restart this one/i);
    }),
  ));

test.run();
