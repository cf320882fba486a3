import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

const SCHEMA = `
  type Team @history { id: UUID!  people: [Person!]!  sizes: [Size!]! }
  type Person { id: UUID!  team: Team  boss: Person }
  type Size { id: Decimal! @id  teams: [Team!]! }`;
const [a, b, c] = ["a", "b", "c"].map((digit) => `0190aaaa-bbbb-7ccc-8ddd-eeeeffff000${digit}`);
const upper = (text) => text.toUpperCase();

test("a row that is created later in the operation is connected under any spelling of its key", () =>
  withEngine(SCHEMA, {}, async (api) => {
    await api.data(`mutation {
      createPerson(inputs: [{ id: "${b}", team: { connect: "${upper(a)}" } }, { id: "${c}", team: { connect: "${a}" } }]) { id }
      createTeam(input: { id: "${a}", sizes: { connect: ["7.50"] } }) { id }
      createSize(input: { id: "7.5" }) { id }
    }`);
    await api.is(`{ getTeam(id: "${a}") { id people { id } sizes { id } } }`, {
      id: upper(a),
      people: [{ id: b }, { id: c }],
      sizes: [{ id: "7.50" }],
    });
  }));

test("a load finds its own rows under any spelling, in references and in lists", () =>
  withEngine(SCHEMA, {}, async (api) => {
    await api.engine.load({ Size: [{ id: "1.0" }] });
    await api.engine.load({
      Team: [{ id: a, people: [upper(b), upper(c)], sizes: ["1", "7.50"] }],
      Person: [{ id: b, boss: upper(c), team: upper(a) }, { id: c }],
      Size: [{ id: "7.5", teams: [upper(a)] }],
    });
    await api.is("{ readTeam { people { id boss { id } } sizes { id } } }", [
      {
        people: [
          { id: b, boss: { id: c } },
          { id: c, boss: null },
        ],
        sizes: [{ id: "1.0" }, { id: "7.5" }],
      },
    ]);
    const twins = await api.engine.load({ Size: [{ id: "2" }, { id: "2.0" }] }).catch((error) => error);
    assert.is(twins.code, "UNIQUE_VIOLATION");
  }));

test.run();
