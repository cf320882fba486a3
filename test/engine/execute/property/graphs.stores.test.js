import { Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { buildApi } from "../../../../engine/api/api.ts";
import { compileSchema } from "../../../../schema/index.ts";
import { withEngine } from "../../../support/engine.js";
import { forManySeeds } from "./chance.js";
import { matches, naiveResult } from "./naive-reads.js";
import { literal, randomFilter, randomQuery } from "./random-reads.js";
import { dataOf, keyOf, randomWorld, schemaOf } from "./world.js";

/** A world with a relation from a type to itself, and with `_deep` sides, `@matches` fields and rules. */
function randomGraphs(chance) {
  let world;
  do world = randomWorld(chance);
  while (!world.relations.some(({ from, to }) => from === to));
  let sdl = schemaOf(world);
  const data = dataOf(world);

  for (const type of world.types)
    for (const side of type.sides.filter(({ target }) => target === type))
      type.sides.push({ name: `${side.name}_deep`, list: true, target: type, follows: side });

  function aboutCaller(type) {
    const me = { id: { eq: `$auth.${type.name}` } };
    const deep = type.sides.filter(({ follows }) => follows).map(({ name }) => ({ [name]: me }));
    return { or: [randomFilter(chance, type, 2), chance.pick([me, ...deep])] };
  }
  const wheres = world.types.map(aboutCaller);
  world.types.forEach((type, at) => type.values.push({ name: "mine", scalar: "Boolean", where: wheres[at] }));

  for (const [at, type] of world.types.entries()) {
    // A required to-one whose row is hidden is an error, which the naive model does not have.
    const isRequired = world.relations.some(({ to, required }) => required && to === type);
    type.rule = isRequired || chance.oneIn(3) ? {} : aboutCaller(type);
    sdl = sdl.replace(
      `type ${type.name} {`,
      () => `type ${type.name} @allow(role: "user", to: [READ], where: ${literal(type.rule)}) {
        mine: Boolean! @matches(where: ${literal(wheres[at])})`,
    );
  }
  return { world, sdl, data };
}

/** The world as a caller sees it. `@matches` and rules are judged among all the rows. */
function seenBy(claims, world) {
  function holds(among, type, row, where) {
    let complete = true;
    const filter = JSON.parse(JSON.stringify(where), (_, value) => {
      if (typeof value !== "string" || !value.startsWith("$auth.")) return value;
      complete &&= type.name in claims;
      return claims[type.name];
    });
    return complete && matches(among, type, row, filter);
  }
  const mapRows = (from, map) => ({
    ...from,
    rows: Object.fromEntries(from.types.map((type) => [type.name, map(type, from.rows[type.name])])),
  });
  const marked = mapRows(world, (type, rows) =>
    rows.map((row) => ({ ...row, mine: holds(world, type, row, type.values.at(-1).where) })),
  );
  return mapRows(marked, (type, rows) => rows.filter((row) => holds(marked, type, row, type.rule)));
}

test("`_deep` and `@matches`, on random graphs under random rules, give what a naive evaluation gives", () =>
  forManySeeds(8, (chance) => {
    const { world, sdl, data } = randomGraphs(chance);
    const { schema } = buildApi(compileSchema([new Source(sdl)]).model);
    const graphs = world.types.filter(({ sides }) => sides.some(({ follows }) => follows));

    return withEngine(sdl, { rows: data }, async (api) => {
      for (let round = 0; round < 10; round++) {
        const known = world.types.filter(() => !chance.oneIn(6));
        const claims = {
          sub: "someone",
          ...Object.fromEntries(known.map((type) => [type.name, keyOf(type, chance.pick([0, 7, 1]))])),
        };
        const { query, variables } = randomQuery(chance, chance.pick(graphs));
        const plain = JSON.parse(JSON.stringify(variables), (_, inner) =>
          inner?.constructor === Object || Object.hasOwn(inner ?? {}, "constructor")
            ? Object.setPrototypeOf(inner, null)
            : inner,
        );
        const actual = JSON.stringify(await api.as(claims).run(query, variables));
        const expected = JSON.stringify(naiveResult(schema, seenBy(claims, world), query, plain));
        assert.ok(
          actual === expected,
          [sdl, JSON.stringify({ data, claims, variables }), query, actual, expected].join("\n\n"),
        );
      }
    });
  }));

test.run();
