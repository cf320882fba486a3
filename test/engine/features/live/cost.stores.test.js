import { test } from "uvu";
import * as assert from "uvu/assert";
import { LiveQuery } from "../../../../engine/features/live/live-query.ts";
import { Sweep } from "../../../../engine/features/live/sweep.ts";
import { Topic } from "../../../../engine/features/live/topic.ts";
import { withEngine } from "../../../support/engine.js";
import { eventually, gather } from "../../../support/live.js";

const MEMBER = '{ members: { id: { eq: "$auth.sub" } } }';
const SCHEMA = `
  type User { id: Int!  projects: [Project!]! }
  type Project @allow(role: "user", to: [READ], where: ${MEMBER}) { id: Int!  name: String  members: [User!]!  tasks: [Task!]! }
  type Task @allow(role: "user", to: [READ], where: { project: ${MEMBER} }) { id: Int!  title: String  note: String  due: Int  project: Project }`;
const USERS = [1, 2, 3, 4, 5, 6];
const rows = {
  User: USERS.map((id) => ({ id })),
  Project: USERS.map((id) => ({ id, members: [id] })),
  Task: USERS.map((id) => ({ id, title: "old", due: id * 10, project: id })),
};
const update = (type, input) => `mutation { update${type}(input: { ${input} }) { id } }`;

/** Replaces a method for the length of one function. `replace` is given the real one. */
async function replacing({ prototype }, name, replace, work) {
  const real = prototype[name];
  prototype[name] = replace(real);
  return work().finally(() => (prototype[name] = real));
}

/** How many live queries each write runs again, with one subscriber for each user. */
function runsAfter(subscriptionOf, writes) {
  let runs = 0;
  const counting = (refresh) =>
    function () {
      runs++;
      return refresh.call(this);
    };
  const measure = () =>
    withEngine(`${SCHEMA} type Mark { id: Int! }`, { rows }, async ({ engine, data }) => {
      const streams = USERS.map((user) => gather(engine.subscribe(...subscriptionOf(user))));
      const marks = gather(engine.subscribe("subscription { aggregateMark { count } }"));
      await eventually(() => [...streams, marks].every(({ seen }) => seen.length > 0), true);
      // Notices come in order, so once this one is heard, that of the loaded rows cannot come late and be counted.
      await data("mutation { createMark(input: {}) { id } }");
      await marks.latest({ count: 1 });
      const counts = [];
      for (const write of writes) {
        runs = 0;
        await data(write);
        await data("mutation { createMark(input: {}) { id } }");
        await marks.latest({ count: counts.length + 2 });
        counts.push(runs - 1);
      }
      return counts;
    });
  // On PostgreSQL the search for other programs' writes would add runs of its own.
  return replacing(
    Sweep,
    "looked",
    () => () => {},
    () => replacing(LiveQuery, "refresh", counting, measure),
  );
}

const asUser = (selection) => (user) => [
  `subscription { ${selection} }`,
  {},
  { auth: { sub: String(user) } },
];

test("under a membership rule, a write runs only the live queries of the members who selected what it changed", async () => {
  const writes = [
    update("Task", 'id: 1, title: "new"'),
    update("Task", 'id: 1, note: "not selected"'),
    update("Project", "id: 2, members: { connect: [3] }"),
    update("Project", 'id: 2, name: "shared by two"'),
    update("Task", "id: 4, project: { connect: 5 }"),
  ];
  assert.equal(await runsAfter(asUser("readTask { title project { name } }"), writes), [1, 0, 1, 2, 2]);
});

test("a range is concerned only by rows that were or are in it, and a full page by those up to its last", async () => {
  const decade = (user) => [
    `subscription { readTask(input: { due: { gte: ${user}0, lte: ${user}9 } }) { title } }`,
  ];
  assert.equal(
    await runsAfter(decade, [update("Task", "id: 1, due: 35"), update("Task", "id: 2, due: 99")]),
    [2, 1],
  );
  const page = (user) => [`subscription { readTask(order: { due: ASC }, limit: ${user}) { title } }`];
  assert.equal(await runsAfter(page, [update("Task", 'id: 5, title: "new"')]), [2]);
});

test("an event is read only for the subscribers whom its row leads to", async () => {
  let asked;
  const counting = (concerned) =>
    async function (...given) {
      const found = [...(await concerned.apply(this, given))];
      asked = found.length;
      return found;
    };
  await replacing(Topic, "concerned", counting, () =>
    withEngine(SCHEMA, { rows }, async ({ engine, data }) => {
      const streams = USERS.map((user) => gather(engine.subscribe(...asUser("updatedTask { title }")(user))));
      await data(update("Project", "id: 2, members: { connect: [3] }"));
      await data(update("Task", 'id: 2, title: "new"'));
      await eventually(() => streams.map(({ seen }) => seen.length), [0, 1, 1, 0, 0, 0]);
      assert.is(asked, 2);
    }),
  );
});

test.run();
