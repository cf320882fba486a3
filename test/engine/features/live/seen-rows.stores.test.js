import { test } from "uvu";
import { withEngine } from "../../../support/engine.js";
import { gather } from "../../../support/live.js";

const SCHEMA = `
  type Person @allow(role: "user", to: [READ]) { id: ID!  name: String  docs: [Doc!]! @relation(name: "author")  reading: [Doc!]! @relation(name: "readers") }
  type Doc @softDelete
    @allow(role: "user", to: [READ], where: { or: [{ author: { id: { eq: "$auth.sub" } } }, { readers: { id: { eq: "$auth.sub" } } }] }) {
    id: ID!  author: Person @relation(name: "author")  readers: [Person!]! @relation(name: "readers")
  }`;
const rows = { Person: [{ id: "ann" }, { id: "bob" }, { id: "cy" }, { id: "end" }] };

/** Runs each mutation as the host, and checks which people ann is told were updated. */
const tells = (steps, schema = SCHEMA) =>
  withEngine(schema, { rows }, async (api) => {
    const events = gather(
      api.engine.subscribe("subscription { updatedPerson { id } }", {}, { auth: { sub: "ann" } }),
    );
    const expected = [];
    for (const [write, ...ids] of steps) {
      await (typeof write === "string" ? api.data(`mutation { ${write} { id } }`) : api.engine.load(write));
      await api.data(`mutation { updatePerson(input: { id: "end", name: "marks the step" }) { id } }`);
      expected.push(...[...ids, "end"].map((id) => ({ id })));
      await events.has(expected);
    }
  });

test("a hidden row that comes, moves or goes updates no row for the subscriber", () =>
  tells([
    [`createDoc(input: { id: "d", author: { connect: "bob" }, readers: { connect: "cy" } })`],
    [`updateDoc(input: { id: "d", author: { connect: "cy" }, readers: { set: [] } })`],
    [`deleteDoc(input: { id: "d" })`],
    [`restoreDoc(input: { id: "d" })`],
    [{ Doc: [{ id: "loaded", author: "bob" }] }],
  ]));

test("a row that the subscriber sees, before or after, updates the rows at its other ends", () =>
  tells([
    [`createDoc(input: { id: "d", author: { connect: "ann" } })`, "ann"],
    [`updateDoc(input: { id: "d", author: { connect: "bob" } })`, "ann", "bob"],
    [`updateDoc(input: { id: "d", readers: { connect: "ann" } })`, "ann"],
    [`deleteDoc(input: { id: "d" })`, "bob", "ann"],
    [`restoreDoc(input: { id: "d" })`, "bob", "ann"],
    [`updateDoc(input: { id: "d", readers: { disconnect: "ann" } })`, "ann"],
  ]));

const teams = (field = "") => `
  type Person @allow(role: "user", to: [READ]) { id: ID!  name: String  team: Team  ${field} }
  type Team @allow(role: "user", to: [READ], where: { open: { eq: true } }) { id: Int!  open: Boolean  people: [Person!]! }`;
const founding = (open) => [`createTeam(input: { id: 1, open: ${open}, people: { connect: "bob" } })`, "bob"];

test("a parent that is deleted for good updates its children only for those who saw it", () =>
  tells(
    [
      founding(false),
      ["deleteTeam(input: { id: 1 })"],
      founding(true),
      ["deleteTeam(input: { id: 1 })", "bob"],
    ],
    teams(),
  ));

test("a child that shows the loss of a hidden parent is updated for everyone", () =>
  tells([founding(false), ["deleteTeam(input: { id: 1 })", "bob"]], teams("at: DateTime @updatedAt")));

test("a load of hidden rows whose keys the table makes updates no row for the subscriber", () =>
  tells(
    [[{ Note: [{ by: "bob" }] }], [{ Note: [{ by: "ann" }] }, "ann"]],
    `type Person @allow(role: "user", to: [READ]) { id: ID!  name: String  notes: [Note!]! }
    type Note @allow(role: "user", to: [READ], where: { by: { id: { eq: "$auth.sub" } } }) { id: Int!  by: Person }`,
  ));

test.run();
