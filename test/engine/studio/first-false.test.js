import { test } from "uvu";
import * as assert from "uvu/assert";
import { firstFalse } from "../../../engine/studio/page/table/first-false.ts";

test("the search finds its number from any guess, in few tests, and tries no negative one", async () => {
  const numbers = [0, 1, 2, 3, 7, 50, 51, 999, 1_000_000];
  for (const [guess, answer] of numbers.flatMap((one) => numbers.map((other) => [one, other]))) {
    const tried = [];
    assert.is(await firstFalse(guess, async (number) => tried.push(number) && number < answer), answer);
    assert.ok(Math.min(...tried) >= 0);
    assert.ok(tried.length <= 2 * Math.log2(Math.abs(guess - answer) + 1) + 3, `${guess}: ${tried}`);
  }
});

test.run();
