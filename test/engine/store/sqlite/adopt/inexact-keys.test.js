import { test } from "uvu";
import * as assert from "uvu/assert";
import { gather } from "../../../../support/live.js";
import { adopting } from "./adopting.js";

const KEYS = {
  "are null": ["String", "text", ["null", "null", "null"]],
  "spell one time": [
    "DateTime",
    "datetime",
    ["'2023-01-01 10:00:00'", "'2023-01-01T10:00:00Z'", "'2023-01-01 10:00'"],
  ],
};

for (const [how, [scalar, declared, [a, b, c]]] of Object.entries(KEYS)) {
  const tables = `create table Box (id integer primary key);
    create table Card (code ${declared} primary key, n int unique, owner text, boxId int references Box);
    create table Note (id integer primary key, cardId ${declared} references Card);
    insert into Box values (1), (2);
    insert into Card values (${a}, 1, 'ann', 1), (${b}, 2, 'bob', 1), (${c}, 3, 'ann', 2)`;
  const schema = (directives = "") => `
    type Box @allow(role: "user", to: [ALL]) { id: Int!  cards: [Card!]! }
    type Card ${directives} {
      code: ${scalar}! @id  n: Int @unique  owner: String  box: Box @db(name: "boxId") @onDelete(action: CASCADE)
    }
    type Note @allow(role: "user", to: [ALL]) { id: Int!  card: Card @db(name: "cardId") }`;
  const hand = (where, owner) =>
    `mutation { updateManyCard(${where}, set: { owner: "${owner}" }) { affected } }`;
  const owners = (db) => db.select("select owner from Card order by n").flat();

  test(
    `each of several rows whose keys ${how} is judged by its own rule, before and after`,
    adopting(
      tables,
      schema(
        `@allow(role: "user", to: [READ]) @allow(role: "user", to: [WRITE], where: { owner: { eq: "$auth.sub" } })`,
      ),
      async (api, db) => {
        const bob = api.as({ sub: "bob" });
        await bob.fails(hand("where: { n: { eq: 1 } }", "bob"), "FORBIDDEN");
        await bob.fails(hand("where: { n: { eq: 2 } }", "ann"), "FORBIDDEN");
        await bob.fails("mutation { deleteManyCard(where: { n: { gt: 1 } }) { affected } }", "FORBIDDEN");
        await bob.is(hand("where: { n: { eq: 2 } }", "bob"), { affected: 1 });
        await bob.is("mutation { deleteManyCard(where: { n: { eq: 2 } }) { affected } }", { affected: 1 });
        assert.equal(owners(db), ["ann", "ann"]);
      },
    ),
  );

  test(
    `rows whose keys ${how} cannot supply their own authority`,
    adopting(
      tables,
      schema(
        `@allow(role: "user", to: [READ]) @allow(role: "user", to: [UPDATE], where: { box: { cards: { owner: { eq: "$auth.sub" } } } })`,
      ),
      async (api, db) => {
        const bob = api.as({ sub: "bob" });
        const move = (n) =>
          `mutation { upsertCard(on: n, input: { code: "2023-01-01T10:00:00Z", n: ${n}, box: { connect: 2 } }) { n } }`;
        await bob.fails(move(2), "FORBIDDEN");
        await bob.is(hand("where: { n: { lt: 3 } }", "bob"), { affected: 2 });
        assert.equal(owners(db), ["bob", "bob", "ann"]);
      },
    ),
  );

  test(
    `cascades, hooks and events reach each of the rows whose keys ${how}`,
    adopting(
      tables,
      schema(),
      async (api, db) => {
        const [updated, deleted] = ["updated", "deleted"].map((action) =>
          gather(api.engine.subscribe(`subscription { ${action}Card { n } }`)),
        );
        await gather(api.engine.subscribe("subscription { readBox { id } }")).latest([{ id: 1 }, { id: 2 }]);
        await api.is(hand("where: { n: { gt: 1 } }", "cy"), { affected: 2 });
        await updated.has([{ n: 2 }, { n: 3 }]);
        await api.fails("mutation { deleteBox(input: { id: 2 }) { id } }", "HOOK_FAILED");
        await api.data("mutation { deleteBox(input: { id: 1 }) { id } }");
        await deleted.has([{ n: 1 }, { n: 2 }]);

        const link = "mutation { createNote(input: { card: { connectBy: { n: 3 } } }) { id } }";
        if (a === "null") assert.match(await api.fails(link, "CONSTRAINT_VIOLATION"), "mend the key");
        assert.equal(db.select("select n, owner from Card"), [[3, "cy"]]);
      },
      {
        hooks: `export default { Card: { beforeDelete(row) { if (row.n === 3) throw new Error("Kept."); } } }`,
      },
    ),
  );
}

test(
  "a row is not deleted while others refer to a key that it shares",
  adopting(
    `create table Day (at datetime primary key, n int);
     create table Sale (id integer primary key, at datetime references Day on delete cascade);
     insert into Day values ('2023-01-01 10:00:00', 1), ('2023-01-01T10:00:00Z', 2);
     insert into Sale values (1, '2023-01-01 10:00:00')`,
    undefined,
    async (api, db) => {
      await api.fails(
        "mutation { deleteManyDay(where: { n: { eq: 2 } }) { affected } }",
        "CONSTRAINT_VIOLATION",
      );
      assert.equal(db.select("select count(*) from Sale union all select count(*) from Day"), [[1], [2]]);
    },
  ),
);

test.run();
