import { SignJWT } from "jose";
import * as assert from "uvu/assert";
import { shows, test, visit } from "../visit.js";

const SECRET = "a secret of the tests, which is long enough";

const schema = `
type Gardener @allow(role: "user", to: [READ], where: { id: { eq: "$auth.sub" } }) {
  id: ID!
  name: String!
}

type Diary
  @allow(role: "anyone", to: [READ], where: { shared: { eq: true } })
  @allow(role: "user", to: [ALL], where: { gardener: { id: { eq: "$auth.sub" } } }) {
  id: Int!
  title: String!
  shared: Boolean!
  gardener: Gardener!
}`;

const rows = {
  Gardener: [
    { id: "ann", name: "Ann" },
    { id: "bob", name: "Bob" },
  ],
  Diary: [
    { id: 1, title: "Ann's own", shared: false, gardener: "ann" },
    { id: 2, title: "Bob's own", shared: false, gardener: "bob" },
    { id: 3, title: "Bob's shared", shared: true, gardener: "bob" },
  ],
};

const sign = (claims, secret = SECRET) =>
  new SignJWT(claims)
    .setProtectedHeader({ alg: "HS256" })
    .setExpirationTime("1h")
    .sign(new TextEncoder().encode(secret));

test("a pasted token shows the data as its caller, and a bad one is refused", () => {
  const options = { schema, rows, flags: ["--jwt-secret", SECRET], expected: /status of 401/ };
  return visit("#/data/Diary", options, async ({ page, button, input, column }) => {
    const types = page.getByRole("navigation", { name: "Types" }).getByRole("link");
    async function paste(text) {
      await input("Token").fill(text);
      await button("Use token").click();
    }

    await column("title", ["Bob's shared"]);
    await shows(types, "Diary 1");
    assert.is(await button("New row").count(), 0);

    await button("Anonymous").click();
    await paste("hello");
    await shows(page.getByRole("alert"), "That is not a JWT, which is three parts joined by dots.");
    await paste(await sign({ sub: "ann" }, `not ${SECRET}`));
    await page.getByRole("alert").filter({ hasText: /token/ }).waitFor();

    await paste(`Bearer ${await sign({ sub: "ann" })}\n`);
    await column("title", ["Ann's own", "Bob's shared"]);
    await shows(types, "Diary 2", "Gardener 1");
    await shows(
      page.getByRole("note"),
      "Not shown, since this caller may not read it on every row: gardener.",
    );

    await button("ann").click();
    await paste(await sign({ sub: "root", roles: ["admin"] }));
    await column("gardener", ["Ann", "Bob", "Bob"]);
    await page.reload();

    // Without @accounts, the users are those whose key the rules take for `sub`.
    await page.getByRole("link", { name: "Accounts" }).click();
    await page.getByRole("row").filter({ hasText: "Bob" }).getByRole("button", { name: "Act as" }).click();
    await types.first().click();
    await column("title", ["Bob's own", "Bob's shared"]);
    await button("Stop acting").click();
    await page.getByRole("link", { name: "Diary 3" }).click();

    await button("root · admin").click();
    await button("Remove token").click();
    await column("title", ["Bob's shared"]);
  });
});

test("the query page runs as the token's caller, and has SQL only with full access", () =>
  visit(
    `studio/query#/?query=${encodeURIComponent("{ aggregateDiary { count } }")}`,
    { schema, rows, flags: ["--jwt-secret", SECRET] },
    async ({ page, button, input }) => {
      const sql = page.getByRole("button", { name: /SQL/ });
      async function run(count) {
        await page.locator(".view-line", { hasText: "aggregateDiary" }).first().click();
        await page.keyboard.press("Control+Enter");
        await page.locator(".view-line", { hasText: `"count": ${count}` }).waitFor();
      }

      await run(1);
      assert.is(await sql.count(), 0);
      await button("Anonymous").click();
      await input("Token").fill(await sign({ sub: "root", roles: ["admin"] }));
      await button("Use token").click();
      await sql.waitFor();
      await run(3);
    },
  ));

test("a type whose operations are turned off offers nothing that writes", () => {
  const options = {
    schema:
      "type Zone @model(create: false, update: false, delete: false, subscribe: false) { id: Int!  name: String }",
    rows: { Zone: [{ id: 1, name: "Arctic" }] },
  };
  return visit("#/data/Zone?row=1", options, async ({ page, column }) => {
    await column("name", ["Arctic"]);
    await shows(page.locator("dialog footer button"), "Cancel");
    await shows(page.locator(".page-header button"), "Copy as GraphQL", "Export");
    assert.is(await page.locator("dialog :is(input, textarea), tbody input").count(), 0);
  });
});
