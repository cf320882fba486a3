import { test } from "uvu";
import * as assert from "uvu/assert";
import { mockEngine, openEngine } from "../../../engine/index.ts";
import { store } from "../../support/engine.js";
import { FORUM, ROWS } from "../mock/forum.js";

const schema = `type Plant { id: ID!  name: String!  note: String  planted: DateTime @createdAt  bed: Bed }  type Bed { id: ID!  label: String! }`;
const load = {
  Bed: [{ id: "b", label: "North" }],
  Plant: [{ id: "p", name: "Fern", note: "Shade", bed: "b" }],
};
const CREATE = `mutation Add { createPlant(input: { name: "Ivy" }) { id planted } }`;
const newStore = async () =>
  store === "postgres"
    ? { db: await (await import("../../support/postgres.js")).newDatabase() }
    : { sandbox: store === "wasm" };
const open = async (options) => openEngine({ schema, load, ...(await newStore()), ...options });
const brief = ({ data, errors }) => [
  data,
  errors?.map(({ message, path, extensions }) => [message, path.join("."), extensions.code]),
];

test("now and randomSeed fix times and ids, which go on where a database is opened again", async () => {
  const options = { now: () => new Date("2030-01-01T00:00:00Z"), randomSeed: 7 };
  const place = await newStore();
  await using first = await open({ ...options, ...place });
  await using second = await open(options);
  const made = await first.execute(CREATE);
  assert.is(made.data.createPlant[0].planted, "2030-01-01T00:00:00.000Z");
  assert.equal(await second.execute(CREATE), made);

  await using again = await openEngine({
    schema,
    ...place,
    ...options,
    db: place.db ?? (await first.snapshot()),
  });
  assert.equal(await again.execute(CREATE), await second.execute(CREATE));
});

test("a field that is made to fail is null as far up as its type demands, until that is undone", async () => {
  await using engine = await open();
  const read = async () => brief(await engine.execute("{ readPlant { name home: bed { label } } }"));
  const fine = await read();
  const undo = engine.fail("Bed.label", { message: "Gone", code: "UNAVAILABLE" });
  assert.equal(await read(), [
    { readPlant: [{ name: "Fern", home: null }] },
    [["Gone", "readPlant.0.home.label", "UNAVAILABLE"]],
  ]);
  undo();
  engine.fail("Mutation.createPlant", { times: 1 });
  assert.equal(brief(await engine.execute(CREATE)), [
    null,
    [["Mutation.createPlant failed.", "createPlant", "INTERNAL"]],
  ]);
  assert.equal(await read(), fine);

  const events = engine.subscribe("subscription { createdPlant { name note } }");
  engine.fail("Plant.note", "No note");
  assert.is((await engine.execute(CREATE)).errors, undefined);
  assert.equal(brief((await events.next()).value), [
    { createdPlant: { name: "Ivy", note: null } },
    [["No note", "createdPlant.note", "INTERNAL"]],
  ]);
  assert.throws(() => engine.fail("Plant.nmae"), /Did you mean `name`/);
});

test("a held operation waits while others run, and all are recorded, at whatever path", async () => {
  await using engine = await open();
  const [operations, hold] = [engine.record(), engine.hold("Add")];
  const request = {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ query: CREATE }),
  };
  const response = engine.fetch("https://garden.example/v2/api", request);
  await hold.reached;
  const count = async () => (await engine.execute("{ aggregatePlant { count } }")).data.aggregatePlant.count;
  assert.is(await count(), 1);
  hold.release();
  assert.equal([(await response).status, await count()], [200, 2]);
  assert.equal(operations[0], {
    kind: "mutation",
    name: "Add",
    fields: ["createPlant"],
    query: CREATE,
    variables: {},
  });
  assert.is(operations.length, 3);
});

test("a mock takes the same controls, and closing lets go of what is held", async () => {
  const engine = await mockEngine({ schema: FORUM, load: ROWS });
  engine.fail("Mutation.editTopic", "Locked");
  const edit = await engine.execute(`mutation { editTopic(id: "t1", title: "New") { id } }`);
  assert.equal(brief(edit), [{ editTopic: null }, [["Locked", "editTopic", "INTERNAL"]]]);
  engine.hold();
  const read = engine.execute(`{ topic(id: "t1") { title } }`);
  await engine.close();
  assert.equal(await read, { data: { topic: { title: "Moss" } } });
});

test("a cached result hides no failure and no operation", async () => {
  await using engine = await open({ cache: 2 ** 20 });
  const operations = engine.record();
  const read = async () => (await engine.execute("{ readPlant { note } }")).data.readPlant[0].note;
  const notes = [await read(), await read(), await read()];
  const undo = engine.fail("Plant.note");
  notes.push(await read());
  undo();
  assert.equal([...notes, await read(), operations.length], ["Shade", "Shade", "Shade", null, "Shade", 5]);
});

test.run();
