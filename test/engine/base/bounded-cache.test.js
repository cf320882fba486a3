import { test } from "uvu";
import * as assert from "uvu/assert";
import { BoundedCache } from "../../../engine/base/bounded-cache.ts";

test("a cache keeps what stays in use, and never more than its capacity", () => {
  const cache = new BoundedCache(10);
  const keys = Array.from({ length: 100 }, (_, index) => `once ${index}`);
  cache.set("often", "kept");
  for (const key of keys) {
    cache.set(key, true);
    assert.is(cache.get("often"), "kept");
  }
  assert.equal(
    keys.slice(0, -10).filter((key) => cache.get(key)),
    [],
  );
});

test.run();
