import Database from "better-sqlite3";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { contains, isLike } from "../../../../../engine/store/sqlite/driver/long-patterns.ts";

const options = { seed: Number(process.env.SEED ?? 7), numRuns: Number(process.env.RUNS ?? 3000) };
const madeOf = (units, maxLength) => fc.string({ unit: fc.constantFrom(...units), maxLength });

test("the searches for long operands agree with SQLite's own", () => {
  const database = new Database(":memory:");
  const like = database.prepare("select ? like ? escape '\\'").pluck();
  const pattern = madeOf(["a", "a", "b", "😀", "%", "%", "_", "\\%", "\\\\"], 6);
  const check = (text, wanted, part) => {
    assert.is(
      isLike(text, wanted, () => {}),
      like.get(text, wanted) === 1,
    );
    assert.is(contains(text, part), text.includes(part));
  };
  fc.assert(fc.property(madeOf([..."aaab😀%\\"], 9), pattern, madeOf("aab", 4), check), options);
  database.close();
});

test.run();
