import { test } from "uvu";
import * as assert from "uvu/assert";
import { sql, trusted } from "../../../../../engine/sql/sql.ts";
import { Connection } from "../../../../../engine/store/sqlite/driver/connection.ts";
import { openNativeDriver } from "../../../../../engine/store/sqlite/driver/native-driver.ts";
import { createMany } from "../../../../../engine/store/sqlite/migrate/create-many.ts";

const each = (make) => Array.from({ length: 150 }, (_, index) => trusted(make(index)));
const DEFINITIONS = [
  ...each(
    (n) =>
      `create table t${n} (id integer primary key autoincrement, name text unique, next references t${(n + 1) % 150})`,
  ),
  trusted("create virtual table words using fts5(name)"),
  ...each((n) => `create index i${n} on t${n} (next)`),
  ...each((n) => `create trigger g${n} after insert on t${n} begin insert into words values (new.name); end`),
];
const SCHEMA = sql`select type, name, tbl_name, sql from sqlite_schema order by rowid`;

function inTransaction(work) {
  const connection = new Connection(openNativeDriver(":memory:"));
  connection.exec(sql`begin`);
  work(connection);
  return connection;
}

test("many definitions give the database that running them one by one gives, and it is guarded again", () => {
  const quick = inTransaction((connection) => createMany(connection, DEFINITIONS));
  const plain = inTransaction((connection) => DEFINITIONS.forEach((statement) => connection.exec(statement)));
  quick.exec(sql`commit; insert into t7 (name) values ('found')`);
  assert.equal(quick.rows(SCHEMA), plain.rows(SCHEMA));
  assert.is(quick.value(sql`pragma integrity_check`), "ok");
  assert.is(quick.value(sql`select count(*) from words('found')`), 1);
  assert.throws(() => quick.exec(sql`pragma writable_schema = on; delete from sqlite_schema`));
});

test("a definition that fails is reported, and undoing the transaction leaves nothing", () => {
  const connection = inTransaction((open) =>
    assert.throws(() => createMany(open, [...DEFINITIONS, DEFINITIONS[0]]), /already exists/),
  );
  connection.exec(sql`rollback`);
  assert.equal([connection.rows(SCHEMA), connection.value(sql`pragma integrity_check`)], [[], "ok"]);
});

test.run();
