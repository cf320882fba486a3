import { test } from "uvu";
import * as assert from "uvu/assert";
import { giving, NO_BINDINGS } from "../../../engine/plan/bindings.ts";
import { converted } from "../../../engine/plan/converted.ts";

test("a long list is converted once a run for each kind of conversion, however many places use it", () => {
  const list = Array.from({ length: 1000 }, (_, index) => index);
  const calls = [];
  const noting = (name) => (items) => `${name} ${calls.push(name)} of ${items.length}`;
  const [first, second] = [noting("first"), noting("second")];
  const places = [first, second, first, second].map((convert) => converted(() => list, convert));
  const run = (bindings) => places.map((place) => place(bindings));

  assert.equal(run(giving(NO_BINDINGS, [])), [
    "first 1 of 1000",
    "second 2 of 1000",
    "first 1 of 1000",
    "second 2 of 1000",
  ]);
  list.pop();
  assert.equal(run(giving(NO_BINDINGS, [])), [
    "first 3 of 999",
    "second 4 of 999",
    "first 3 of 999",
    "second 4 of 999",
  ]);
});

test.run();
