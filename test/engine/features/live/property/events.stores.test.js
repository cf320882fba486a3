import { test } from "uvu";
import * as assert from "uvu/assert";
import { Topic } from "../../../../../engine/features/live/topic.ts";
import { store, withEngine } from "../../../../support/engine.js";
import { eventually, gather } from "../../../../support/live.js";
import { forManySeeds } from "../../../execute/property/chance.js";
import { CALLERS, randomApp } from "./random-app.js";

/** The events that each subscriber gets. A last write, which all follow, shows that they have all arrived. */
function eventsOf({ schema, firstWrites, subscribers, mutations }) {
  return withEngine(`${schema} type End { id: ID! }`, {}, async ({ engine }) => {
    for (const mutation of firstWrites) await engine.execute(mutation);
    const streams = subscribers.map(({ text, auth }) => gather(engine.subscribe(text, {}, { auth })));
    const end = gather(engine.subscribe("subscription { createdEnd { id } }"));
    for (const mutation of mutations) await engine.execute(mutation);
    await engine.execute('mutation { createEnd(input: { id: "end" }) { id } }');
    await eventually(() => end.seen.length, 1);
    return streams.map(({ seen }) => [...seen]);
  });
}

async function withoutIndex(work) {
  const { concerned } = Topic.prototype;
  Topic.prototype.concerned = async function (_unit, changes) {
    return [...this.interests.values()].map((interest) => [interest, changes]);
  };
  return work().finally(() => (Topic.prototype.concerned = concerned));
}

test("the index of subscribers gives each the events that asking every one of them gives", async () => {
  let count = 0;
  await forManySeeds(store === "native" ? 4 : 1, async (chance) => {
    const app = randomApp(chance);
    const story = {
      schema: app.schema,
      firstWrites: app.firstWrites(),
      subscribers: Array.from({ length: 24 }, () => ({ text: app.event(), auth: chance.pick(CALLERS) })),
      mutations: Array.from({ length: 30 }, app.mutation),
    };
    const events = await eventsOf(story);
    assert.equal(events, await withoutIndex(() => eventsOf(story)), JSON.stringify(story));
    count += events.flat().filter((event) => typeof event === "object").length;
  });
  assert.ok(count > 5, `only ${count} events were sent`);
});

test.run();
