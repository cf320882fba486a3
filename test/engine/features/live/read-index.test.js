import { test } from "uvu";
import * as assert from "uvu/assert";
import { ReadIndex } from "../../../../engine/features/live/read-set/read-index.ts";
import { valuesRegion } from "../../../../engine/features/live/read-set/region.ts";
import { IntervalTree } from "../../../../engine/features/live/read-set/interval-tree.ts";
import { Sweep } from "../../../../engine/features/live/sweep.ts";
import { forManySeeds } from "../../execute/property/chance.js";

test("the interval tree finds what a search of every interval finds, as they come and go", () =>
  forManySeeds(10, async ({ below, oneIn }) => {
    const [tree, nodes] = [new IntervalTree(), []];
    const end = () => (oneIn(6) ? undefined : below(30));
    for (let item = 0; item < 200; item++) {
      if (nodes.length > 0 && oneIn(3)) tree.remove(nodes.splice(below(nodes.length), 1)[0]);
      else nodes.push(tree.add({ low: end(), high: end() }, item));
      const [point, found] = [below(30), []];
      tree.visit(point, (each) => found.push(each));
      const around = nodes.filter(({ low = 0, high = 30 }) => low <= point && point <= high);
      assert.equal(found.sort(), around.map((node) => node.item).sort());
    }
  }));

test("an outside write wakes every live query at once, or a few at each look while engines commit", () => {
  let woken = 0;
  const sweep = new Sweep(() => Array.from({ length: 60 }, () => ({ wake: () => woken++ })));
  function look(written, commits) {
    woken = 0;
    if (commits) sweep.heardCommit();
    sweep.looked(written);
    return woken;
  }
  assert.equal([look(false), look(true), look(false)], [0, 60, 0]);
  // A write during a round needs another round, since the first has passed some queries.
  const looks = [look(true, true), look(true, true), ...Array.from({ length: 5 }, () => look(false))];
  assert.equal(looks, [25, 25, 10, 25, 25, 10, 0]);
});

test("a full index has room for small read sets only, until a large one leaves", () => {
  const setOf = (length) => {
    const keys = Array.from({ length }, (_, key) => key);
    return [
      { table: "T", columns: undefined, region: valuesRegion({ name: "id", storage: "integer" }, keys) },
    ];
  };
  const index = new ReadIndex(150_000);
  for (let run = 0; run < 3; run++) index.set("reader", setOf(1000));
  assert.equal(
    [10, 400, 1000].map((keys) => index.hasRoomFor(setOf(keys))),
    [true, true, false],
  );
  index.delete("reader");
  assert.is(index.hasRoomFor(setOf(1000)), true);
});

test.run();
