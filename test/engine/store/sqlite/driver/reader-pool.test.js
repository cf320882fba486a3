import { setImmediate as turn } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Budget, DEFAULT_LIMITS } from "../../../../../engine/base/limits.ts";
import { ReaderPool } from "../../../../../engine/store/sqlite/driver/reader-pool.ts";

/** A pool of three, and the leases that it has given, by a name whose first letter is the caller. */
function poolOfThree() {
  const pool = new ReaderPool(() => ({ close: async () => {} }), 3);
  const leases = new Map();
  return {
    ask: (name, needsLong, timeout = 60_000) =>
      pool
        .acquire(new Budget({ ...DEFAULT_LIMITS, timeout }, undefined, name[0]), needsLong)
        .then((lease) => leases.set(name, lease)),
    release(name) {
      leases.get(name).release();
      leases.delete(name);
    },
    async has(expected) {
      await turn();
      assert.equal(
        [...leases].map(([name, { long }]) => `${name} ${long ? "long" : "brief"}`),
        expected,
      );
    },
  };
}

test("a caller has one long thread and one brief, and leaves the rest to others", async () => {
  const { ask, has, release } = poolOfThree();
  for (const name of ["a1", "a2"]) void ask(name, true);
  for (const name of ["a3", "a4", "b1"]) void ask(name, false);
  await has(["a1 long", "a3 brief", "b1 long"]);
  for (const name of ["a1", "a3"]) release(name);
  await has(["b1 long", "a2 long", "a4 brief"]);
});

test("long work leaves a thread free, and callers take turns at the others", async () => {
  const { ask, has, release } = poolOfThree();
  for (const name of ["a1", "a2", "b1", "c1"]) void ask(name, true);
  void ask("d1", false);
  await has(["a1 long", "b1 long", "d1 brief"]);
  release("a1");
  await has(["b1 long", "d1 brief", "c1 long"]);
  release("b1");
  await has(["d1 brief", "c1 long", "a2 long"]);
});

test("waiting counts towards the timeout", async () => {
  const { ask, has, release } = poolOfThree();
  await ask("a1", true);
  assert.match(await ask("a2", true, 5).catch(({ message }) => message), "--timeout");
  release("a1");
  await has([]);
});

test.run();
