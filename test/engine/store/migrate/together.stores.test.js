import { test } from "uvu";
import * as assert from "uvu/assert";
import { listed } from "../../../support/database.js";
import { withStoreDatabase } from "../../../support/store-database.js";

/** A database with a schema, after a mutation. */
const after = (schema, fields, use) => () =>
  withStoreDatabase(async (db) => {
    await db.open(schema, (api) => api.data(`mutation { ${fields} }`));
    await use(db, async (next, lines) => assert.equal(listed(await db.refuses(next)), lines));
    await db.isSound();
  });

const pets = (owner, pet = "") =>
  `type Owner @softDelete { id: Int! }  type Pet ${pet} { id: Int!  owner: ${owner} }`;
const DELETED =
  "Pet.owner is required, but would point at a deleted row in 1 row (key 1). Restore that row, or reconnect or delete these, first.";
test(
  "a relation cannot become required while a live row points at a deleted one",
  after(
    pets("Owner"),
    "createPet(input: { owner: { create: {} } }) { id } deleteOwner(input: { id: 1 }) { id }",
    (db, refused) => refused(pets("Owner!"), [DELETED]),
  ),
);

test(
  "nor can a row that requires a deleted one come back by losing @softDelete",
  after(
    pets("Owner!", "@softDelete"),
    "createPet(input: { owner: { create: {} } }) { id } deletePet(input: { id: 1 }) { id } deleteOwner(input: { id: 1 }) { id }",
    async (db) => assert.ok(listed(await db.refuses(pets("Owner!"))).includes(DELETED)),
  ),
);

const shop = (site) => `type Shop { id: Int!  site: Site }  type Site ${site} town: String }`;
test(
  "an embedded type becomes a stored one, and the reverse, only where its values may be dropped",
  after(
    shop("@embedded {"),
    'createShop(input: { site: { town: "Bergen" } }) { id }',
    async (db, refused) => {
      const stored = shop("{ id: ID!");
      await refused(stored, [
        "Shop.site is removed, and holds a value in 1 row. Its objects do not become rows by themselves. Add the relation under another name, and copy them first.",
      ]);
      await db.migrate(stored, { allowDataLoss: true });
      await db.open(stored, (api) =>
        api.data("mutation { updateShop(input: { id: 1, site: { create: {} } }) { id } }"),
      );
      assert.match(await db.refuses(shop("@embedded {")), "Site is removed, and holds 1 row.");
      await db.migrate(shop("@embedded {"), { allowDataLoss: true });
      await db.open(shop("@embedded {"), (api) => api.is("{ readShop { site { town } } }", [{ site: null }]));
    },
  ),
);

for (const [change, next] of [
  ["another field", "id: ID!  code: String! @id"],
  ["another type", "id: Int!  code: String!"],
]) {
  test(
    `a @history type gets a key of ${change} once the revisions of deleted rows may go`,
    after(
      "type Doc @history { id: ID!  code: String! }",
      'createDoc(inputs: [{ id: "x", code: "a" }, { id: "2", code: "b" }]) { id } deleteDoc(input: { id: "x" }) { id }',
      async (db) => {
        const schema = `type Doc @history { ${next} }`;
        assert.match(
          await db.refuses(schema),
          "Doc gets another key, which leaves no place for 2 revisions of rows that were deleted.",
        );
        await db.migrate(schema, { allowDataLoss: true });
        await db.open(schema, (api) =>
          api.is("{ readDoc { revisions { data { code } } } }", [{ revisions: [{ data: { code: "b" } }] }]),
        );
      },
    ),
  );
}

test(
  "a past value outside its field's new type is a loss, and then reads as null",
  after(
    "enum Mood { GLAD SAD }  type Day @history { id: Int!  mood: Mood  hours: String }",
    'createDay(input: { mood: SAD, hours: "few" }) { id } updateDay(input: { id: 1, mood: GLAD, hours: "8" }) { id }',
    async (db, refused) => {
      const schema = "enum Mood { GLAD }  type Day @history { id: Int!  mood: Mood  hours: Int }";
      await refused(
        schema,
        ["mood", "hours"].map(
          (name) => `Day.revisions.data would lose a past value that ${name} can no longer hold in 1 row.`,
        ),
      );
      await db.migrate(schema, { allowDataLoss: true });
      await db.open(schema, (api) =>
        api.is("{ getDay(id: 1) { revisions { data { mood hours } } } }", {
          revisions: [{ data: { mood: null, hours: null } }, { data: { mood: "GLAD", hours: 8 } }],
        }),
      );
    },
  ),
);

const cellar = (mark) =>
  `type Wine { id: Int!  name: String! ${mark} }  type Label @embedded { of: Wine }  type Crate { id: Int!  label: Label }`;
test(
  "a to-one inside an embedded object follows its row to another key",
  after(
    cellar(""),
    `createWine(inputs: [{ name: "red" }, { name: "white" }]) { id }
     createCrate(inputs: [{ label: { of: { connect: 1 } } }, { label: { of: { connect: 2 } } }]) { id } deleteWine(input: { id: 1 }) { id }`,
    async (db, refused) => {
      await refused(cellar("@id"), [
        "Crate.label would lose a reference to a Wine that is no longer there in 1 row.",
      ]);
      await db.migrate(cellar("@id"), { allowDataLoss: true });
      await db.open(cellar("@id"), (api) =>
        api.is("{ readCrate { label { of { name } } } }", [
          { label: { of: null } },
          { label: { of: { name: "white" } } },
        ]),
      );
    },
  ),
);

const desks = (lamps, desk) =>
  `type Desk { id: Int!  lamps: ${lamps} }  type Lamp @softDelete { id: Int!  desk: ${desk} }`;
for (const desk of ["Desk!", "Desk"]) {
  test(
    `a soft-deleted row does not take a live one's ${desk} when the relation becomes one-to-one`,
    after(
      desks("[Lamp!]!", desk),
      "createDesk(input: { lamps: { create: [{}, {}] } }) { id } deleteLamp(input: { id: 1 }) { id }",
      async (db) => {
        // Where both sides are optional, the desk gets the column, which has no room for the deleted lamp.
        await db.migrate(desks("Lamp", desk), { allowDataLoss: desk === "Desk" });
        await db.open(desks("Lamp", desk), (api) =>
          api.is("{ readDesk { lamps { id } } }", [{ lamps: { id: 2 } }]),
        );
      },
    ),
  );
}

const films = (field) => `type Fan { id: Int!  likes: [Film!]! }  type Film { id: Int!  ${field} }`;
test(
  "a new to-one does not take over a one-sided list unless @relation says so",
  after(films(""), "createFan(input: { likes: { create: {} } }) { id }", async (db, refused) => {
    await refused(films("critic: Fan"), [
      'Film.critic is new, and would be taken for the other side of Fan.likes, whose 1 link would change from many-to-many to one-to-many. If it is that, give it @relation(inverse: "likes"). If not, give it @relation(name: "critic").',
    ]);
    const read = (field, critic) =>
      db.open(films(field), (api) =>
        api.is("{ readFan { likes { critic { id } } } }", [{ likes: [{ critic }] }]),
      );
    await read('critic: Fan @relation(name: "critic")', null);
    await db.open(films(""));
    await read('critic: Fan @relation(inverse: "likes")', { id: 1 });
  }),
);

test(
  "text becomes a unique UUID only if no two rows spell one value",
  after(
    "type Key { id: Int!  v: String @unique }",
    'createKey(inputs: [{ v: "a1b2c3d4-0000-4000-8000-00000000000f" }, { v: "A1B2C3D4-0000-4000-8000-00000000000F" }]) { id }',
    async (db) =>
      assert.match(await db.refuses("type Key { id: Int!  v: UUID @unique }"), "Key.v must be unique"),
  ),
);

test.run();
