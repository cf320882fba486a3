import { test } from "uvu";
import * as assert from "uvu/assert";
import { mount } from "../../../../../engine/store/sqlite/driver/opfs-vfs.ts";
import { openWasmDriver } from "../../../../../engine/store/sqlite/driver/wasm-driver.ts";
import { loadWasmSqlite } from "../../../../../engine/store/sqlite/driver/wasm-sqlite.ts";
import { openEngine } from "../../../../../engine/index.ts";
import { rejection } from "../../../../support/rejection.js";

/** A sync access handle on bytes in memory. */
function fileOf(bytes, beforeChange = () => {}) {
  const file = {
    bytes,
    read: (buffer, { at }) => file.bytes.subarray(at).copy(buffer),
    write(buffer, { at }) {
      file.truncate(Math.max(file.bytes.length, at + buffer.length));
      file.bytes.set(buffer, at);
      return buffer.length;
    },
    truncate(size) {
      beforeChange();
      file.bytes = Buffer.concat([file.bytes], size);
    },
    getSize: () => file.bytes.length,
    flush() {},
    close() {},
  };
  return file;
}

test("a kill between any two writes leaves a transaction whole or absent", async () => {
  const sqlite = await loadWasmSqlite();
  const open = ([database, journal]) => openWasmDriver(undefined, mount(sqlite, { database, journal }));
  const moments = [];
  const note = () => moments.push(files.map(({ bytes }) => bytes));
  const files = [fileOf(Buffer.of(), note), fileOf(Buffer.of(), note)];
  const driver = await open(files);
  driver.exec("create table t (n, pad); insert into t values (1, zeroblob(9000)), (1, zeroblob(9000))");
  moments.length = 0;
  driver.exec("begin; update t set n = 2, pad = randomblob(9000); insert into t values (2, 0); commit");
  note();
  driver.close();

  const found = new Set();
  for (const moment of moments) {
    const after = await open(moment.map((bytes) => fileOf(bytes)));
    assert.is(after.prepare("pragma integrity_check").value([]), "ok");
    found.add(after.prepare("select group_concat(n) from t").value([]));
    after.close();
  }
  assert.equal([...found], ["1,1", "2,2,2"]);
});

test("outside a browser's worker, an opfs: database is refused", async () => {
  const refusal = async (db) => (await rejection(openEngine({ schema: "type A { id: ID! }", db }))).message;
  assert.match(await refusal("opfs:notes"), "opens only in a browser's worker");
  assert.match(await refusal("opfs:a/b"), "a name with no slash");
});

test.run();
