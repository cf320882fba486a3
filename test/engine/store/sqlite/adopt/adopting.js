import * as assert from "uvu/assert";
import { introspectFile } from "../../../../../engine/store/sqlite/introspect-file.ts";
import { withDatabase } from "../../../../support/database.js";

const DEFINITIONS = "select sql from sqlite_schema union all select * from pragma_journal_mode";

export const schemaOf = async (db) => (await introspectFile(db.path))[0].body;

/** A test on a database made by SQL, with its own schema or the one that introspect prints. No definition may change. */
export const adopting = (statements, schema, use, options) => () =>
  withDatabase(async (db) => {
    db.exec(`pragma foreign_keys = off; ${statements}`);
    const before = db.select(DEFINITIONS);
    await db.open(schema ?? (await schemaOf(db)), (api) => use(api, db), options);
    assert.equal(db.select(DEFINITIONS), before);
  });

/** Inserts many rows, whose values may use their number `i`. */
export const manyRows = (count, table, values) =>
  `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${count}) insert into ${table} select ${values} from n;`;

/** One field of every row of a type, read a page of one row at a time. */
export async function paged(api, type, field) {
  const values = [];
  for (let after = null, more = true; more && values.length < 20;) {
    const page = `page${type}(first: 1, after: ${JSON.stringify(after)}) { edges { cursor node { ${field} } } pageInfo { hasNextPage } }`;
    const { edges, pageInfo } = await api.one(`{ ${page} }`);
    values.push(edges[0].node[field]);
    [after, more] = [edges[0].cursor, pageInfo.hasNextPage];
  }
  return values;
}
