// KILLS=50 npm test -- jobs/kills kills the server that often, on each database.
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../../../support/cli.js";
import { withEngine } from "../../../support/engine.js";
import { eventually } from "../../../support/live.js";
import { newDatabase } from "../../../support/postgres.js";

const KILLS = Number(process.env.KILLS ?? 2);
const SCHEMA = "type Order { id: Int! }  type Parcel { id: Int! }";
const HOOKS = `export default {
  Order: {
    async afterCreate({ id }, ctx) {
      await ctx.enqueue("ship", { id });
      if (id % 5 === 0) ctx.fail("UNDONE");
    },
  },
  jobs: {
    async ship(input, ctx) {
      const { errors } = await ctx.execute("mutation ($input: CreateParcelInput) { upsertParcel(input: $input) { id } }", { input });
      if (errors) throw errors[0];
    },
  },
};`;

const databases = { SQLite: (folder) => join(folder, "shop.sqlite"), PostgreSQL: () => newDatabase() };

for (const [name, databaseIn] of Object.entries(databases))
  test(`on ${name}, kills lose no committed job, and no other job runs`, () =>
    inFolder(async ({ path, file, serve }) => {
      const db = await databaseIn(path);
      const args = [
        file("shop.graphql", SCHEMA),
        "--hooks",
        file("hooks.js", HOOKS),
        "--db",
        db,
        "--hook-timeout",
        "30000",
      ];
      const confirmed = [];
      let last = 0;

      for (let kill = 0; kill < KILLS; kill++) {
        const server = await serve(args);
        async function order() {
          const id = ++last;
          const { data } = await server.post(`mutation { createOrder(input: { id: ${id} }) { id } }`);
          if (data) confirmed.push(id);
        }
        async function keepOrdering() {
          for (;;) await order();
        }
        const parcels = async () =>
          (await server.post("{ aggregateParcel { count } }")).data.aggregateParcel.count;
        const [ordered, shipped] = [confirmed.length, await parcels()];
        const writers = Promise.allSettled(Array.from({ length: 4 }, keepOrdering));
        // Each kill falls while both orders and jobs are being written.
        await eventually(
          async () => confirmed.length > ordered + (kill % 5) && (await parcels()) > shipped,
          true,
        );
        await server.stop("SIGKILL");
        await writers;
      }

      // A minute on, the claims of the killed engines have run out.
      const options = {
        db,
        sandbox: false,
        hooks: HOOKS,
        hookTimeout: 30_000,
        noJobs: true,
        now: () => Date.now() + 60_000,
      };
      await withEngine(SCHEMA, options, async ({ engine, one, ids }) => {
        const { succeeded, failed } = await engine.runJobs();
        const orders = (await one("{ readOrder { id } }")).map(({ id }) => id);
        if (process.env.KILLS)
          console.log(`${name}: ${orders.length} orders, ${succeeded} jobs left by the kills`);
        assert.ok(confirmed.length >= KILLS);
        assert.equal([failed, confirmed.filter((id) => !orders.includes(id))], [0, []]);
        await ids("readParcel", orders);
      });
    }));

test.run();
