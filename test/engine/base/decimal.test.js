import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  averageDecimal,
  compareDecimals,
  decimalOrder,
  printDecimal,
  toDecimal,
} from "../../../engine/base/decimal.ts";

const decimal = fc.record({ units: fc.bigInt({ min: -(10n ** 25n), max: 10n ** 25n }), scale: fc.nat(12) });

test("the text that orders decimals sorts as they compare", () => {
  const property = fc.property(decimal, decimal, (a, b) => {
    const [first, second] = [a, b].map((each) => decimalOrder(printDecimal(each)));
    assert.is(first < second ? -1 : Number(first > second), compareDecimals(a, b));
  });
  fc.assert(property, { seed: 3, numRuns: 2000 });
});

test("an average is rounded at its 16th decimal place, away from zero", () => {
  const average = (sum, count) => printDecimal(averageDecimal(toDecimal(sum), count));
  assert.equal(
    [average("2", 3), average("-2", 3), average("10.00", 4)],
    ["0.6666666666666667", "-0.6666666666666667", "2.5"],
  );
});

test.run();
