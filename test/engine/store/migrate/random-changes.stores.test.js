import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withStoreDatabase } from "../../../support/store-database.js";

// Random schemas with rows go through random changes. Beside the database, the same rows are kept in plain objects,
// by which each change must be taken or refused, and after which every value and link must read the same.

const RUNS = Number(process.env.TEST_RUNS ?? 40);
const VALUES = { Int: [0, 7, -2], Float: [1, 2.5], String: ["7", "007", "x"], Boolean: [true, false] };
const SCALARS = Object.keys(VALUES);
const KINDS = {
  "one-one": [false, false],
  "many-one": [false, true],
  "one-many": [true, false],
  "many-many": [true, true],
};

class Refused extends Error {}

function converted(value, scalar) {
  if (value === null) return null;
  if (scalar === "String") return String(value);
  const truth = { true: true, false: false, 1: true, 0: false }[value];
  if (scalar === "Boolean" && truth !== undefined) return truth;
  const number = typeof value === "string" && String(Number(value)) !== value ? NaN : Number(value);
  if (scalar === "Float" ? Number.isFinite(number) : scalar === "Int" && Number.isInteger(number))
    return number;
  throw new Refused();
}

/** The project: types with their fields and rows, and relations with their pairs of row numbers. */
function randomProject(random) {
  const project = { types: [], relations: [], names: 0 };
  for (let count = 1 + random.below(3); count > 0; count--) {
    const type = {
      name: newName(project, "T"),
      key: random.pick(["Int", "ID"]),
      size: random.below(4),
      fields: [],
    };
    project.types.push(type);
    for (let fields = 1 + random.below(3); fields > 0; fields--) {
      const scalar = random.pick(SCALARS);
      const values = Array.from({ length: type.size }, () => random.pick([null, ...VALUES[scalar]]));
      type.fields.push({ name: newName(project, "f"), scalar, values });
    }
  }
  for (let count = random.below(4); count > 0; count--) {
    const relation = addRelation(project, random);
    const [from, to] = relation.sides.map(({ type }) => type.size);
    for (let tries = from * to; tries > 0; tries--) {
      const pairs = [...relation.pairs, [1 + random.below(from), 1 + random.below(to)]];
      if (new Set(pairs.map(String)).size === pairs.length && fits(relation.kind, pairs))
        relation.pairs = pairs;
    }
  }
  return project;
}

/** Names come in no alphabetical order, since that decides which side of a relation holds it. */
function newName(project, prefix) {
  return `${prefix}${(++project.names * 377) % 1009}`;
}

function addRelation(project, random) {
  const sides = [0, 1].map(() => ({ type: random.pick(project.types), name: newName(project, "r") }));
  const relation = { name: newName(project, "R"), kind: random.pick(Object.keys(KINDS)), sides, pairs: [] };
  project.relations.push(relation);
  return relation;
}

function fits(kind, pairs) {
  return KINDS[kind].every(
    (list, side) => list || new Set(pairs.map((pair) => pair[side])).size === pairs.length,
  );
}

function rename(project, thing, prefix) {
  if (!thing.fresh) thing.oldName = thing.name;
  thing.fresh = true;
  thing.name = newName(project, prefix);
}

/** Each changes the project, or throws `Refused`. `field` and `relation` may be undefined. */
const CHANGES = {
  addField({ project, type, random }) {
    const scalar = random.pick(SCALARS);
    const [required, fill] = [random.pick([true, false]), random.pick([undefined, VALUES[scalar][0]])];
    const values = Array(type.size).fill(fill ?? null);
    type.fields.push({ name: newName(project, "f"), scalar, required, fill, values, fresh: true });
  },
  removeField({ type, field }) {
    type.fields = type.fields.filter((each) => each !== field);
    if (field?.values.some((value) => value !== null)) throw new Refused();
  },
  retype({ field, random }) {
    if (!field) return;
    Object.assign(field, { scalar: random.pick(SCALARS), fill: undefined });
    field.values = field.values.map((value) => converted(value, field.scalar));
  },
  require: ({ field }) => field && (field.required = !field.required),
  unique: ({ field }) => field && (field.unique = !field.unique),
  rekey: ({ type }) => (type.key = type.key === "Int" ? "ID" : "Int"),
  addRelation: ({ project, random }) => addRelation(project, random),
  reshape: ({ relation, random }) => relation && (relation.kind = random.pick(Object.keys(KINDS))),
  removeRelation({ project, relation }) {
    project.relations = project.relations.filter((each) => each !== relation);
    if (relation?.pairs.length > 0) throw new Refused();
  },
};

/** Renames never decide whether a change is taken, so any number go along with it. */
function renameSome(project, random) {
  const sometimes = (things, prefix) =>
    things.filter(() => random.below(4) === 0).forEach((each) => rename(project, each, prefix));
  sometimes(project.types, "T");
  sometimes(
    project.types.flatMap(({ fields }) => fields),
    "f",
  );
  sometimes(
    project.relations.flatMap(({ sides }) => sides),
    "r",
  );
}

function verifyRules({ types, relations }) {
  for (const { values, required, unique } of types.flatMap(({ fields }) => fields)) {
    const held = values.filter((value) => value !== null);
    if ((required && held.length < values.length) || (unique && new Set(held).size < held.length))
      throw new Refused();
  }
  if (!relations.every(({ kind, pairs }) => fits(kind, pairs))) throw new Refused();
}

function endsOf({ relations }, type) {
  return relations.flatMap((relation) =>
    relation.sides.flatMap((side, at) => {
      const partners = (row) =>
        relation.pairs
          .filter((pair) => pair[at] === row)
          .map((pair) => pair[1 - at])
          .sort();
      const end = {
        ...side,
        relation,
        list: KINDS[relation.kind][at],
        target: relation.sides[1 - at].type,
        partners,
      };
      return side.type === type ? [end] : [];
    }),
  );
}

function schemaOf(project) {
  const was = ({ oldName }) => (oldName ? `@rename(oldName: "${oldName}")` : "");
  const valueField = ({ name, scalar, required, unique, fill, oldName }) =>
    `${name}: ${scalar}${required ? "!" : ""} ${unique ? "@unique" : ""} ${was({ oldName })}
      ${fill === undefined ? "" : `@migrationValue(value: ${JSON.stringify(fill)})`}`;
  const relationField = (end) =>
    `${end.name}: ${end.list ? `[${end.target.name}!]!` : end.target.name} @relation(name: "${end.relation.name}") ${was(end)}`;
  return project.types
    .map((type) => {
      const fields = [...type.fields.map(valueField), ...endsOf(project, type).map(relationField)];
      return `type ${type.name} ${was(type)} { id: ${type.key}!\n${fields.join("\n")} }`;
    })
    .join("\n");
}

/** A type's rows, with each partner as `show` spells its key. */
function rowsOf(project, type, show) {
  const keyOf = ({ key }, row) => (key === "Int" ? row : String(row));
  return Array.from({ length: type.size }, (_, at) => ({
    id: keyOf(type, at + 1),
    ...Object.fromEntries(type.fields.map(({ name, values }) => [name, values[at]])),
    ...Object.fromEntries(
      endsOf(project, type).map(({ name, list, target, partners }) => {
        const keys = partners(at + 1).map((row) => show(keyOf(target, row)));
        return [name, list ? keys : (keys[0] ?? null)];
      }),
    ),
  }));
}

async function verifyRows(db, project) {
  await db.open(
    schemaOf(project),
    async (api) => {
      for (const type of project.types) {
        const fields = [
          ...type.fields.map(({ name }) => name),
          ...endsOf(project, type).map(({ name }) => `${name} { id }`),
        ];
        await api.is(
          `{ read${type.name} { id ${fields.join(" ")} } }`,
          rowsOf(project, type, (id) => ({ id })),
        );
      }
    },
    { durability: "relaxed" },
  );
  await db.isSound();
}

test("a random change keeps every value and link, or is refused with the file as it was", async () => {
  const outcomes = { taken: 0, refused: 0 };
  const property = fc.asyncProperty(fc.noShrink(fc.infiniteStream(fc.noBias(fc.nat()))), (numbers) =>
    withStoreDatabase(async (db) => {
      const below = (limit) => numbers.next().value % limit;
      const random = { below, pick: (items) => items[below(items.length)] };
      let project = randomProject(random);
      await db.fill(
        schemaOf(project),
        Object.fromEntries(project.types.map((type) => [type.name, rowsOf(project, type, (id) => id)])),
      );

      for (let step = 0; step < 4; step++) {
        const next = structuredClone(project);
        for (const each of [
          ...next.types,
          ...next.types.flatMap(({ fields }) => fields),
          ...next.relations.flatMap(({ sides }) => sides),
        ])
          each.fresh = false;
        const type = random.pick(next.types);
        const change = random.pick([...Object.values(CHANGES), CHANGES.reshape, CHANGES.retype]);
        try {
          renameSome(next, random);
          change({
            project: next,
            type,
            field: random.pick(type.fields),
            relation: random.pick(next.relations),
            random,
          });
          verifyRules(next);
          project = next;
          outcomes.taken++;
        } catch (error) {
          if (!(error instanceof Refused)) throw error;
          await db.refuses(schemaOf(next));
          outcomes.refused++;
        }
        await verifyRows(db, project);
      }
    }),
  );
  await fc.assert(property, { seed: 20261, numRuns: RUNS });
  assert.ok(outcomes.taken > RUNS && outcomes.refused > RUNS / 4, JSON.stringify(outcomes));
});

test.run();
