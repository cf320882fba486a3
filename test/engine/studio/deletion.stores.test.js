import { SignJWT } from "jose";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../support/engine.js";

const SECRET = "a secret of the tests, which is long enough";
const USERS = '@allow(role: "user", to: [READ])';
const schema = `
type Farm @allow(role: "user", to: [READ]) @allow(role: "user", to: [DELETE], where: { owner: { eq: "$auth.sub" } }) {
  id: Int!  owner: String  plots: [Plot!]!  markets: [Market!]!  gate: Gate @relation(name: "gate")
}
type Plot @allow(role: "user", to: [READ], where: { secret: { eq: false } }) {
  id: Int!  secret: Boolean! @default(value: false)
  farm: Farm @onDelete(action: CASCADE)
  within: Plot @onDelete(action: CASCADE)
}
type Cow ${USERS} { id: Int!  plot: Plot }
type Tip ${USERS} { id: Int!  farm: Farm @onDelete(action: CASCADE) @allow(role: "auditor", to: [READ]) }
type Market ${USERS} { id: Int!  farms: [Farm!]! }
type Gate ${USERS} { id: Int!  farm: Farm @relation(name: "gate") }
type Loan { id: Int!  farm: Farm! }
type Barn @softDelete { id: Int!  bales: [Bale!]! }
type Bale @softDelete { barn: Barn! @id @onDelete(action: CASCADE)  place: Int! @id }
type Owl { id: Int!  barn: Barn }`;

const rows = {
  Farm: [{ id: 1, owner: "ann" }, { id: 2, owner: "bo" }, { id: 3 }],
  Plot: [
    { id: 1, farm: 1 },
    { id: 2, within: 1, secret: true },
    { id: 3, within: 2, farm: 1 },
    { id: 4, within: 3 },
    { id: 5, farm: 3 },
  ],
  Cow: [
    { id: 1, plot: 1 },
    { id: 2, plot: 4 },
    { id: 3, plot: 5 },
  ],
  Tip: [{ id: 1, farm: 1 }],
  Market: [
    { id: 1, farms: [1, 2] },
    { id: 2, farms: [3] },
  ],
  Gate: [{ id: 1, farm: 1 }],
  Loan: [
    { id: 1, farm: 2 },
    { id: 2, farm: 2 },
  ],
  Barn: [{ id: 1 }],
  Bale: [
    { barn: 1, place: 1 },
    { barn: 1, place: 2 },
  ],
  Owl: [{ id: 1, barn: 1 }],
};

test("a delete's preview counts what the delete then does, as far as the caller may see it", () =>
  withEngine(schema, { rows, jwtSecret: SECRET }, async (api) => {
    const server = await api.engine.listen({ port: 0 });
    const secret = new TextEncoder().encode(SECRET);
    const admin = { sub: "root", roles: ["admin"] };

    async function preview(claims, body) {
      const token = await new SignJWT(claims)
        .setProtectedHeader({ alg: "HS256" })
        .setExpirationTime("1h")
        .sign(secret);
      const response = await fetch(new URL("/studio/deletion", server.url), {
        method: "POST",
        headers: { "content-type": "application/json", authorization: `Bearer ${token}` },
        body: JSON.stringify(body),
      });
      const { data, errors } = await response.json();
      if (errors) return errors[0].extensions.code;
      return data
        .map(({ kind, count, type, field }) => `${kind} ${count} ${type}${field ? `.${field}` : ""}`)
        .sort();
    }

    const unlinked = ["unlinked 1 Gate.farm", "unlinked 1 Market.farms", "unlinked 2 Cow.plot"];
    const whole = ["deleted 1 Tip", "deleted 4 Plot", ...unlinked];
    assert.equal(await preview(admin, { type: "Farm", keys: [1] }), whole);
    assert.equal(await preview(admin, { type: "Farm", keys: [1, 2, 99] }), [
      "blocking 2 Loan.farm",
      ...whole,
    ]);
    assert.equal(await preview(admin, { type: "Gate", keys: [1] }), ["unlinked 1 Farm.gate"]);
    assert.equal(await preview(admin, { type: "Bale", keys: [{ barn: 1, place: 1 }] }), []);

    // One plot is hidden from her, as is whose the tip is, and all loans.
    assert.equal(await preview({ sub: "ann" }, { type: "Farm", keys: [1] }), ["deleted 3 Plot", ...unlinked]);
    assert.equal(await preview({ sub: "bo" }, { type: "Farm", keys: [2] }), ["unlinked 1 Market.farms"]);
    assert.is(await preview({ sub: "ann" }, { type: "Farm", keys: [2] }), "FORBIDDEN");
    for (const body of [
      { type: "Loan", keys: [1] },
      { type: "Nothing", keys: [] },
      { type: "Farm" },
      { type: "Farm", keys: ["x"] },
      null,
    ])
      assert.is(await preview({ sub: "ann" }, body), "BAD_USER_INPUT");

    assert.equal(await preview(admin, { type: "Barn", keys: [1] }), ["binned 2 Bale", "unlinked 1 Owl.barn"]);
    await api
      .as(admin)
      .data("mutation { deleteBarn(input: { id: 1 }) { id } deleteFarm(input: { id: 1 }) { id } }");
    assert.equal(await preview(admin, { type: "Barn", keys: [1], force: true }), [
      "deleted 2 Bale",
      "unlinked 1 Owl.barn",
    ]);
    await api.as(admin).ids("readPlot", [5]);
    await api.as(admin).ids("readCow(input: { plot_isNull: true })", [1, 2]);
  }));

test.run();
