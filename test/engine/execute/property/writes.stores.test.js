import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";
import { forManySeeds } from "./chance.js";
import { chosen } from "./naive-reads.js";
import { afterWrites, Refused } from "./naive-writes.js";
import { dataOf, keyOf, partnersOf, randomValues, randomWorld, schemaOf } from "./world.js";

/** Makes random writes. Each row that they create has a key of its own, unless it is meant to clash. */
function writer(chance) {
  let created = 100;
  const fresh = (type) => keyOf(type, created++);
  // The spec gives no order to the fields of one input, so one write names a row only once.
  const named = new Set();
  function existing(world, type) {
    const row = chance.pick(world.rows[type.name].filter((each) => !named.has(each)));
    named.add(row);
    return row && !chance.oneIn(12) ? row.id : keyOf(type, 99);
  }

  function newRow(world, type, depth, without) {
    const sides = type.sides.filter(
      (side) => side.name !== without && (side.required || (depth > 0 && chance.oneIn(3))),
    );
    const nested = sides.map((side) => [
      side.name,
      sideInput(world, side, depth, depth > 0 ? ["connect", "create", "connectOrCreate"] : ["connect"]),
    ]);
    return { id: fresh(type), ...randomValues(chance, type), ...Object.fromEntries(nested) };
  }

  function changes(type) {
    const counter = type.values.find(({ scalar }) => scalar === "Float");
    return counter && chance.oneIn(2)
      ? { [`${counter.name}_add`]: 0.5 }
      : Object.fromEntries(chance.some(Object.entries(randomValues(chance, type))));
  }

  function sideInput(world, side, depth, parts, row) {
    const { target, list, back } = side;
    const partner = () =>
      (row && chance.pick([...partnersOf(world, side, row), undefined])?.id) ?? existing(world, target);
    const part = chance.pick(parts);
    const item = {
      connect: () => existing(world, target),
      set: () => existing(world, target),
      create: () => newRow(world, target, depth - 1, back),
      connectOrCreate: () => ({
        where: { id: existing(world, target) },
        create: newRow(world, target, depth - 1, back),
      }),
      disconnect: () => !list || partner(),
      delete: () => !list || partner(),
      update: () => ({ ...(list && { id: partner() }), ...changes(target) }),
    }[part];
    return { [part]: list ? chance.upTo(part === "delete" ? 1 : 2, item) : item() };
  }

  return (world) => {
    named.clear();
    const type = chance.pick(world.types);
    const id = existing(world, type);
    const row = world.rows[type.name].find((each) => each.id === id);
    const verb = chance.pick([
      "create",
      "update",
      "update",
      "update",
      "update",
      "delete",
      "upsert",
      "updateMany",
      "deleteMany",
    ]);
    const where = { where: { id: { gte: id } }, limit: 1 + chance.below(2) };
    const side = chance.pick([...type.sides, type.sides[0]]);
    const parts = [
      "connect",
      "create",
      "connectOrCreate",
      "disconnect",
      "delete",
      "update",
      ...(side?.list ? ["set"] : []),
    ];

    const args = {
      create: () => ({ input: { ...newRow(world, type, 2), ...(chance.oneIn(10) && { id }) } }),
      update: () => ({
        input: {
          id,
          ...(side && !chance.oneIn(5)
            ? { [side.name]: sideInput(world, side, 1, parts, row) }
            : changes(type)),
        },
      }),
      delete: () => ({ input: { id } }),
      upsert: () => ({ input: { ...newRow(world, type, 0), id } }),
      updateMany: () => ({ ...where, set: changes(type) }),
      deleteMany: () => where,
    }[verb]();
    return { verb, type, args };
  };
}

function operationOf(writes) {
  const declarations = [];
  const variables = {};
  const fields = writes.map(({ verb, type, args }, index) => {
    const input = `${{ update: "Update", delete: "Delete" }[verb] ?? "Create"}${type.name}Input`;
    const types = { input, where: `Read${type.name}Input`, set: `Set${type.name}Input!`, limit: "Int" };
    const given = Object.entries(args).map(([name, value]) => {
      declarations.push(`$${name}${index}: ${types[name]}`);
      variables[name + index] = value;
      return `${name}: $${name}${index}`;
    });
    return `w${index}: ${verb}${type.name}(${given.join(", ")}) { __typename }`;
  });
  return [`mutation (${declarations.join(", ")}) { ${fields.join(" ")} }`, variables];
}

/** A query for every value and both sides of every relation, and what it should give. */
function everything(world) {
  const selection = (type) =>
    ["id", ...type.values.map(({ name }) => name), ...type.sides.map(({ name }) => `${name} { id }`)].join(
      " ",
    );
  const sideEntry = (side, row) => {
    const partners = chosen(world, side.target, partnersOf(world, side, row), {}).map(({ id }) => ({ id }));
    return [side.name, side.list ? partners : (partners[0] ?? null)];
  };
  const rows = (type) =>
    chosen(world, type, world.rows[type.name], {}).map((row) => ({
      ...row,
      ...Object.fromEntries(type.sides.map((side) => sideEntry(side, row))),
    }));
  return {
    query: `{ ${world.types.map((type) => `${type.name}: read${type.name} { ${selection(type)} }`).join(" ")} }`,
    data: Object.fromEntries(world.types.map((type) => [type.name, rows(type)])),
  };
}

test("after random writes both sides of every relation agree with a naive model, and a failed operation changes nothing", async () => {
  const outcomes = { stored: 0, refused: 0 };
  await forManySeeds(25, (chance) => {
    let world = randomWorld(chance);
    const randomWrite = writer(chance);
    return withEngine(schemaOf(world), { rows: dataOf(world) }, async (api) => {
      for (let round = 0; round < 15; round++) {
        const writes = Array.from({ length: chance.pick([1, 1, 2]) }, () => randomWrite(world));
        const result = await api.run(...operationOf(writes));
        const story = [
          schemaOf(world),
          JSON.stringify(dataOf(world)),
          JSON.stringify(operationOf(writes)),
          JSON.stringify(result),
        ].join("\n\n");

        let refusal;
        try {
          world = afterWrites(world, writes);
        } catch (error) {
          if (!(error instanceof Refused)) throw error;
          refusal = error.message;
        }
        outcomes[refusal ? "refused" : "stored"]++;
        const allowed = refusal ? ["NOT_FOUND", "UNIQUE_VIOLATION", "RELATION_VIOLATION"] : [undefined];
        assert.ok(
          allowed.includes(result.errors?.[0].extensions.code),
          `${story}\n\nexpected: ${refusal ?? "success"}`,
        );

        const { query, data } = everything(world);
        const [actual, expected] = [JSON.stringify(await api.data(query)), JSON.stringify(data)];
        assert.ok(actual === expected, [story, actual, expected].join("\n\n"));
      }
    });
  });
  assert.ok(outcomes.stored > outcomes.refused && outcomes.refused > 0, JSON.stringify(outcomes));
});

test.run();
