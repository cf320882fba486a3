import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";
import { rejection } from "../../../support/rejection.js";
import { inBothRunners } from "../hooks/both-runners.js";

const SCHEMA = `
  type Order { id: ID!  job: String!  delay: JSON }
  type Run @history @allow(role: "staff", to: [ALL]) { id: Int!  what: String! }
  type Query { peek: Boolean  count: Int! @action  last: Run @action }
  type Mutation { try(id: ID!): Boolean  act(what: String!): Run @action  nest: JSON }`;

const hooks = () => {
  const note = async (ctx, what) =>
    (await ctx.execute("mutation ($what: String!) { createRun(input: { what: $what }) { id } }", { what }))
      .data.createRun[0];
  return {
    Order: {
      afterCreate({ id, job, delay }, ctx) {
        ctx.enqueue(job, { id }, { delay: delay ?? undefined });
        if (id === "bad") throw new Error("Refused.");
      },
    },
    Query: {
      peek: (_args, ctx) => ctx.enqueue("ship"),
      count: async (_args, ctx) => (await note(ctx, "counted")).id,
      last: (_args, ctx) => note(ctx, "last"),
    },
    Mutation: {
      async try({ id }, ctx) {
        return !(await ctx.execute(`mutation { createOrder(input: { id: "${id}", job: "ship" }) { id } }`))
          .errors;
      },
      async act({ what }, ctx) {
        const run = await note(ctx, what);
        await ctx.enqueue("ship", { id: what });
        return what === "stop" ? ctx.fail("STOPPED") : run;
      },
      nest: async (_args, ctx) => [
        (await ctx.execute(`mutation { act(what: "inner") { id } }`)).errors[0].message,
        (await ctx.execute(`{ count }`)).errors[0].message,
      ],
    },
    jobs: {
      ship: ({ id }, ctx) => note(ctx, `ship ${id}`),
      chain: (args, ctx) => ctx.enqueue("ship", args),
      async flaky(_args, ctx) {
        await note(ctx, `attempt ${ctx.job.attempt}`);
        if (ctx.job.attempt < 2) throw new Error("Not yet.");
      },
      nightly: (_args, ctx) => note(ctx, "nightly"),
      morning: (_args, ctx) => note(ctx, "morning"),
    },
    schedules: { "0 3 * * *": "nightly", "0 8 5 1 *": { job: "morning", timeZone: "America/New_York" } },
  };
};

const each = inBothRunners(test, SCHEMA, hooks, { noJobs: true, implicitAllow: true });
const order = (input) => `mutation { createOrder(input: ${input}) { id } }`;
const HOUR = 3_600_000;

/** Runs what is due, and gives what has been noted since the last call. */
function follow({ engine, one }) {
  let seen = 0;
  return async () => {
    await engine.runJobs();
    const runs = (await one("{ readRun { what } }")).map(({ what }) => what).slice(seen);
    seen += runs.length;
    return runs.sort();
  };
}

each("a job runs once, with full access, and only if its write commits", async (client) => {
  const ran = follow(client);
  await client.fails(order(`{ id: "bad", job: "ship" }`), "HOOK_FAILED");
  await client.is(`mutation { try(id: "bad") }`, false);
  await client.as(null).data(order(`{ id: "a", job: "chain" }`));
  await client.is(`mutation { try(id: "b") }`, true);
  await client.ids("readRun", []);
  assert.equal(await ran(), ["ship a", "ship b"]);
  assert.equal(await ran(), []);
});

each("a job waits for its delay, and is tried again after a throw", async (client, { clock, log }) => {
  const ran = follow(client);
  await client.data(order(`{ id: "a", job: "ship", delay: "1h" }`));
  await client.data(order(`{ id: "b", job: "flaky", delay: 500 }`));
  assert.equal(await ran(), []);
  clock.now += 500;
  assert.equal(await ran(), ["attempt 1"]);
  assert.match(log.at(-1), /^job flaky .* failed on attempt 1, and runs again in 2 s: Not yet\.$/);
  clock.now += 2000;
  assert.equal(await ran(), ["attempt 2"]);
  clock.now += HOUR - 2500;
  assert.equal(await ran(), ["ship a"]);
});

each("a job that cannot be stored fails its hook, even one that does not wait", async ({ fails, ids }) => {
  assert.match(
    await fails(order(`{ id: "a", job: "shop" }`), "HOOK_FAILED"),
    /no job "shop". Did you mean .ship./,
  );
  assert.match(
    await fails(order(`{ id: "a", job: "ship", delay: "soon" }`), "HOOK_FAILED"),
    /delay is a number/,
  );
  assert.match(await fails("{ peek }", "HOOK_FAILED"), /A query cannot store a job/);
  await ids("readOrder", []);
});

each(
  "a schedule runs at its time in its zone, and once for all the times that it missed",
  async (client, { clock }) => {
    const ran = follow(client);
    const at = (day, hour) => ((clock.now = Date.UTC(2030, 0, day, hour)), ran());
    assert.equal(await at(1, 3), ["nightly"]);
    assert.equal(await at(2, 2), []);
    assert.equal(await at(5, 12), ["nightly"]);
    assert.equal(await at(5, 13), ["morning"]);
  },
);

each("an action is in no transaction, so its failure undoes nothing", async (client) => {
  const { data, errors } = await client.run(
    `mutation { a: act(what: "stop") { id } __typename b: act(what: "go") { what } }`,
  );
  assert.equal(data, { a: null, __typename: "Mutation", b: { what: "go" } });
  assert.equal(
    errors.map(({ path, extensions }) => [path, extensions.code]),
    [[["a"], "STOPPED"]],
  );
  assert.equal(await follow(client)(), ["go", "ship go", "ship stop", "stop"]);
});

each("a query's actions run each time, before its snapshot", async ({ data }) => {
  const query = "{ aggregateRun { count } count last { what } skipped: count @skip(if: true) }";
  assert.equal(await data(query), { aggregateRun: { count: 2 }, count: 1, last: { what: "last" } });
  for (const count of [3, 5, 7]) assert.is((await data(query)).count, count);
});

each("an action is refused inside a transaction, or beside a write", async ({ fails, one, ids, engine }) => {
  const beside = `mutation { act(what: "x") { id } createRun(input: { what: "y" }) { id } }`;
  assert.match(await fails(beside, "BAD_USER_INPUT"), /cannot share an operation with `createRun`/);
  for (const message of await one("mutation { nest }"))
    assert.match(message, /cannot run inside a transaction/);
  const inside = await engine.transaction((tx) => tx.execute(`mutation { act(what: "x") { id } }`));
  assert.is(inside.errors[0].extensions.code, "BAD_USER_INPUT");
  await ids("readRun", []);
});

test("@action is refused on a stored field, unless the schema has a directive of that name of its own", async () => {
  const misplaced = await rejection(withEngine("type A { id: ID!  a: Int @action }", {}, () => {}));
  assert.match(misplaced.message, /`@action` goes on a field of `Query` or `Mutation`/);
  const own = `directive @action(name: String) on FIELD_DEFINITION
    type A { id: ID!  a: Int @action(name: "x") }  type Mutation { go: Int @action(name: "y") }`;
  await withEngine(own, { hooks: { Mutation: { go: () => 1 } } }, async ({ data }) =>
    assert.equal(await data(`mutation { go createA(input: { a: 2 }) { a } }`), {
      go: 1,
      createA: [{ a: 2 }],
    }),
  );
});

test.run();
