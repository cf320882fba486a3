import { test } from "uvu";
import * as assert from "uvu/assert";
import { refuseOldNode, refuseOldSystem } from "../../../../../engine/store/sqlite/driver/addon-needs.ts";

test("a Node that would crash on the addon is told what to do", () => {
  const advice = /Node 22\.13\.1.*Use Node 22\.14 or later.*npm install better-sqlite3@12/;
  assert.throws(() => refuseOldNode({ node: "22.13.1", napi: "9" }, () => "13.2.0"), advice);
  assert.not.throws(() => refuseOldNode({ node: "22.13.1", napi: "9" }, () => "12.11.1"));
  assert.not.throws(() => refuseOldNode({ node: "22.14.0", napi: "10" }, () => "13.2.0"));
});

test("an old C library is named as the cause, and no other failure is taken for that", () => {
  const old = new Error("/lib/libc.so.6: version `GLIBC_2.34' not found (required by better_sqlite3.node)");
  assert.throws(() => refuseOldSystem(old), /lack GLIBC_2\.34\. It needs glibc 2\.34 or later/);
  assert.not.throws(() => refuseOldSystem(new Error("failed to map segment from shared object")));
});

test.run();
