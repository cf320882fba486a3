import { seedRows } from "../../features/seed/seed.ts";
import { command } from "../command.ts";
import { describeCounts } from "../describe-counts.ts";
import { RUN_FLAGS, STORE_FLAGS } from "../flags.ts";
import { withProject } from "../open-project.ts";

export const seed = command({
  summary: "fill the database with believable rows",
  takes: "SCHEMA",
  example: "seed schema.graphql --count 50 --random-seed 7",
  flags: {
    count: {
      kind: "count",
      value: "N",
      help: "rows for each @seed type, or else for every type (default: 100)",
    },
    randomSeed: { kind: "count", value: "N", help: "the same number gives the same rows (default: 1)" },
    hooks: { ...RUN_FLAGS.hooks, help: "a file of hooks, for its mocks and scalars" },
    ...STORE_FLAGS,
  },
  async run([schema], { count, randomSeed, ...flags }) {
    const counts = await withProject(schema!, flags, (runtime) => seedRows(runtime, { count, randomSeed }));
    console.error(`Seeded ${describeCounts(counts)}.`);
  },
});
