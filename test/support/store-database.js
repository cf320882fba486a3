import { writeFileSync } from "node:fs";
import { Source } from "graphql";
import * as assert from "uvu/assert";
import { databaseOf } from "../../engine/store/open-store.ts";
import { compileSchema } from "../../schema/index.ts";
import { withDatabase } from "./database.js";
import { store, withEngine } from "./engine.js";

/**
 * A database that lasts from one opening to the next, on the store under test, for the length of one function.
 * It has what `withDatabase` gives for a file. Its SQL must suit both databases, and its results must be awaited.
 */
export function withStoreDatabase(use) {
  if (store === "postgres") return onPostgres(use);
  return withDatabase((file) => {
    const isSound = () =>
      assert.equal(
        file.select(
          "select * from pragma_foreign_key_check union all select *, 0, 0, 0 from pragma_integrity_check",
        ),
        [["ok", 0, 0, 0]],
      );
    const db = { ...file, isSound, contents: () => file.bytes().toString("base64") };
    if (store === "native") return use(db);

    // The store in WebAssembly only reads its file, so what it has become is written back.
    const open = (schema, work = () => {}, options) =>
      file.open(
        schema,
        async (api) => {
          await work(api);
          if (!options?.readOnly) writeFileSync(file.path, await api.engine.snapshot());
        },
        options,
      );
    return use({ ...db, open, fill: (schema, rows) => open(schema, undefined, { rows }) });
  });
}

const CONTENTS = `
  select table_name, query_to_xml(format('select * from %I as rows order by rows::text', table_name), true, false, '')::text
  from information_schema.tables where table_schema = current_schema() and table_name not like '\\_sdlite\\_%' order by 1`;
const UNCHECKED_REFERENCES = `
  select conname from pg_constraint where connamespace = current_schema()::regnamespace and not convalidated`;

async function onPostgres(use) {
  const { newDatabase, query } = await import("./postgres.js");
  const db = await newDatabase();
  const open = (schema, work = () => {}, options) => withEngine(schema, { db, ...options }, work);
  const contents = async () => JSON.stringify(await query(db, CONTENTS));

  return use({
    open,
    contents,
    fill: (schema, rows) => open(schema, undefined, { rows }),
    exec: (text) => query(db, text),
    select: (text) => query(db, text),
    migrate: (schema, flags = {}) =>
      databaseOf({ db }).migrate(compileSchema([new Source(schema)]).model, flags),
    isSound: async () => assert.equal(await query(db, UNCHECKED_REFERENCES), []),
    async refuses(schema, options) {
      const before = await contents();
      const error = await open(schema, undefined, options).then(
        () => assert.unreachable(`It opened with: ${schema}`),
        (thrown) => thrown,
      );
      assert.is(error.code, "UNAVAILABLE", error.stack);
      assert.is(await contents(), before);
      return error.message;
    },
  });
}
