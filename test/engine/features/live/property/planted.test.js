import { test } from "uvu";
import * as assert from "uvu/assert";
import { ReadIndex } from "../../../../../engine/features/live/read-set/read-index.ts";
import { forManySeeds } from "../../../execute/property/chance.js";
import { checkReads } from "./check-reads.js";

const withoutLast = (items) => new Set([...items].slice(0, -1));

function withoutKey(region) {
  if (region.regions) return { ...region, regions: region.regions.map(withoutKey) };
  return region.points?.size > 1 ? { ...region, points: withoutLast(region.points) } : region;
}

const FAULTS = {
  "a table": (reads) => reads.filter(({ table }) => table !== reads.at(-1).table || table === reads[0].table),
  "a column": (reads) =>
    reads.map((read) => ({ ...read, columns: read.columns && withoutLast(read.columns) })),
  "the columns that decide them": (reads) => reads.map((read) => ({ ...read, deciding: new Set() })),
  "a key": (reads) => reads.map((read) => ({ ...read, region: withoutKey(read.region) })),
};

/** Runs the property on an engine whose read sets are too narrow, and gives the reason why it fails. */
async function failureWith(narrow, options) {
  const { set } = ReadIndex.prototype;
  ReadIndex.prototype.set = function (reader, reads) {
    set.call(this, reader, reads === "everything" ? reads : narrow(reads));
  };
  try {
    await forManySeeds(50, async (chance) => void (await checkReads(chance, options)));
    return "It passed.";
  } catch (error) {
    return error.message;
  } finally {
    ReadIndex.prototype.set = set;
  }
}

for (const [lack, narrow] of Object.entries(FAULTS))
  test(`the property fails for the cache where read sets lack ${lack}`, async () =>
    assert.match(await failureWith(narrow, { live: false }), "Stale in the cache"));

test("the property fails for live queries where read sets lack a key", async () =>
  assert.match(await failureWith(FAULTS["a key"], { cached: false, patience: 1000 }), "Stale live query"));

test.run();
