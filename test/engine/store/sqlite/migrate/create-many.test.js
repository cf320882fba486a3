import { test } from "uvu";
import * as assert from "uvu/assert";
import { sql, trusted } from "../../../../../engine/sql/sql.ts";
import { Connection } from "../../../../../engine/store/sqlite/driver/connection.ts";
import { openNativeDriver } from "../../../../../engine/store/sqlite/driver/native-driver.ts";
import { createMany } from "../../../../../engine/store/sqlite/migrate/create-many.ts";

const DEFINITIONS = Array.from({ length: 150 }, (_, n) =>
  [
    `create table t${n} (id integer primary key autoincrement, name text unique, next references t${(n + 1) % 150})`,
    `create index i${n} on t${n} (next)`,
    ...(n % 50 === 7
      ? [`create virtual table words${n} using fts5(name)`, `insert into words${n} select name from t${n}`]
      : []),
    `create trigger g${n} after insert on t${n} begin insert into words7 values (new.name); end`,
  ].map(trusted),
);
const SCHEMA = sql`select type, name, tbl_name, sql from sqlite_schema order by name`;

function inTransaction(work) {
  const connection = new Connection(openNativeDriver(":memory:"));
  connection.exec(sql`begin`);
  work(connection);
  return connection;
}

test("many definitions give the database that running them one by one gives, and it is guarded again", () => {
  const quick = inTransaction((connection) => createMany(connection, DEFINITIONS));
  const plain = inTransaction((connection) =>
    DEFINITIONS.flat().forEach((statement) => connection.exec(statement)),
  );
  quick.exec(sql`commit; insert into t7 (name) values ('found')`);
  assert.equal(quick.rows(SCHEMA), plain.rows(SCHEMA));
  assert.is(quick.value(sql`pragma integrity_check`), "ok");
  assert.is(quick.value(sql`select count(*) from words7('found')`), 1);
  assert.equal(quick.rows(sql`select * from sqlite_sequence`), [["t7", 1]]);
  assert.throws(() => quick.exec(sql`pragma writable_schema = on; delete from sqlite_schema`));
});

test("a name that is taken, in the same batch or an earlier one, fails, and undoing the transaction leaves nothing", () => {
  for (const again of [DEFINITIONS.at(-1), DEFINITIONS[0]]) {
    const connection = inTransaction((open) =>
      assert.throws(
        () => createMany(open, [...DEFINITIONS, again]),
        ({ cause, message }) => /already exists/.test(cause ?? message),
      ),
    );
    connection.exec(sql`rollback`);
    assert.equal([connection.rows(SCHEMA), connection.value(sql`pragma integrity_check`)], [[], "ok"]);
  }
});

test.run();
