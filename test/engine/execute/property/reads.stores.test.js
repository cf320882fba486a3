import { buildSchema, printSchema, Source, validateSchema } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { buildApi } from "../../../../engine/api/api.ts";
import { compileSchema } from "../../../../schema/index.ts";
import { withEngine } from "../../../support/engine.js";
import { forManySeeds } from "./chance.js";
import { chosen, naiveResult } from "./naive-reads.js";
import { randomFilter, randomOrder, randomQuery } from "./random-reads.js";
import { dataOf, randomWorld, schemaOf } from "./world.js";

/** graphql-js would take an inherited `constructor` for a field of an input. */
const withoutPrototypes = (value) =>
  JSON.parse(JSON.stringify(value), (_, inner) =>
    inner && typeof inner === "object" && !Array.isArray(inner) ? Object.setPrototypeOf(inner, null) : inner,
  );

test("random queries on random schemas give what a naive evaluation under graphql-js gives", () =>
  forManySeeds(25, (chance) => {
    const world = randomWorld(chance);
    const sdl = schemaOf(world);
    const { schema } = buildApi(compileSchema([new Source(sdl)]).model);
    assert.equal(validateSchema(buildSchema(printSchema(schema))), []);

    return withEngine(sdl, { rows: dataOf(world) }, async (api) => {
      for (let round = 0; round < 15; round++) {
        const { query, variables } = randomQuery(chance, chance.pick(world.types));
        const [actual, expected] = [
          await api.run(query, variables),
          naiveResult(schema, world, query, withoutPrototypes(variables)),
        ].map((result) => JSON.stringify(result));
        assert.ok(
          actual === expected,
          [sdl, JSON.stringify(dataOf(world)), query, JSON.stringify(variables), actual, expected].join(
            "\n\n",
          ),
        );
      }
    });
  }));

test("cursors visit every row once and in order, forward and backward, under any order", () =>
  forManySeeds(20, (chance) => {
    const world = randomWorld(chance);
    return withEngine(schemaOf(world), { rows: dataOf(world) }, async (api) => {
      for (let round = 0; round < 4; round++) {
        const type = chance.pick(world.types);
        const args = {
          input: chance.oneIn(3) ? randomFilter(chance, type, 1) : {},
          order: randomOrder(chance, type),
        };
        const expected = chosen(world, type, world.rows[type.name], args).map(({ id }) => id);
        const query = `query ($input: Read${type.name}Input, $order: [Order${type.name}Input!], $first: Int, $after: String, $last: Int, $before: String) {
          page${type.name}(input: $input, order: $order, first: $first, after: $after, last: $last, before: $before) {
            edges { cursor node { id } } pageInfo { hasNextPage hasPreviousPage startCursor endCursor } } }`;

        const cursors = (await api.one(query, args)).edges.map(({ cursor }) => cursor);
        const size = 1 + chance.below(3);
        for (const [index, cursor] of cursors.entries()) {
          const slices = [
            [{ first: size, after: cursor }, index + 1, index + 1 + size],
            [{ last: size, before: cursor }, Math.max(0, index - size), index],
            [{ after: cursors[0], before: cursor }, 1, index],
          ];
          for (const [paging, start, end] of slices) {
            const within = cursors.slice(start, end);
            assert.equal(
              await api.one(query, { ...args, ...paging }),
              {
                edges: expected.slice(start, end).map((id, at) => ({ cursor: within[at], node: { id } })),
                pageInfo: {
                  hasNextPage: end < cursors.length,
                  hasPreviousPage: start > 0,
                  startCursor: within[0] ?? null,
                  endCursor: within.at(-1) ?? null,
                },
              },
              JSON.stringify([schemaOf(world), args, paging]),
            );
          }
        }
      }
    });
  }));

test.run();
