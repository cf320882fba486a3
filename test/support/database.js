import { readFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { Source } from "graphql";
import * as assert from "uvu/assert";
import { migrateFile } from "../../engine/store/sqlite/migrate-file.ts";
import { compileSchema } from "../../schema/index.ts";
import { inFolder } from "./cli.js";
import { withEngine } from "./engine.js";

/** A database file in an empty folder, for the length of one function. It does not exist until it is used. */
export function withDatabase(use) {
  return inFolder((folder) => {
    const path = join(folder.path, "app.sqlite");
    const open = (schema, work = () => {}, options) => withEngine(schema, { db: path, ...options }, work);

    /** Works on the file as another program would, with none of the engine's functions. */
    function directly(work) {
      const database = new Database(path);
      try {
        return work(database);
      } finally {
        database.close();
      }
    }

    return use({
      ...folder,
      folder: folder.path,
      path,
      open,
      fill: (schema, rows) => open(schema, undefined, { rows }),
      exec: (text) => directly((database) => void database.exec(text)),
      select: (text) => directly((database) => database.prepare(text).raw().all()),
      bytes: () => readFileSync(path),
      migrate: (schema, flags = {}) => migrateFile(compileSchema([new Source(schema)]).model, path, flags),

      /** Asserts that opening fails with the file as it was. Gives the message, without the file's name. */
      async refuses(schema, options) {
        const before = readFileSync(path);
        const error = await open(schema, undefined, options).then(
          () => assert.unreachable(`It opened with: ${schema}`),
          (thrown) => thrown,
        );
        assert.is(error.code, "UNAVAILABLE", error.stack);
        assert.ok(readFileSync(path).equals(before), "The file changed.");
        return error.message.replace(`${path}: `, "");
      },
    });
  });
}

/** The items of the list in a message. */
export function listed(message) {
  return message.split("\n").flatMap((line) => (line.startsWith("  - ") ? [line.slice(4)] : []));
}
