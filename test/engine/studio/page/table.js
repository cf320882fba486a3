import * as assert from "uvu/assert";
import { eventually, shows, test, visit } from "../visit.js";

const range = (first, last, step = 1) =>
  Array.from({ length: (last - first) / step + 1 }, (_, index) => String(first + index * step));

test("a table goes by cursor through pages of fifty, in both directions and across ties", () =>
  visit("#/data/Reading", {}, async ({ page, button, column, api }) => {
    await column("id", range(1, 50));
    await shows(page.getByLabel("Row count"), "1–50 of 120 rows");
    await button("Last page").click();
    await column("id", range(71, 120));
    await shows(page.getByLabel("Row count"), "71–120 of 120 rows");
    await button("Previous page").click();
    await column("id", range(21, 70));
    await shows(page.getByLabel("Row count"), "21–70 of 120 rows");

    await button("moisture").click();
    await column("id", [...range(1, 118, 3), ...range(2, 29, 3)]);
    await button("Next page").click();
    await column("id", [...range(32, 119, 3), ...range(3, 60, 3)]);
    assert.match(page.url(), /#\/data\/Reading\?sort=moisture&page=after%3A/);
    await page.reload();
    await shows(page.getByLabel("Row count"), "51–100 of 120 rows");
    await button("Next page").click();
    await column("id", range(63, 120, 3));
    await button("First page").click();
    await column("id", [...range(1, 118, 3), ...range(2, 29, 3)]);

    // The place follows what happens on earlier pages, whether or not the total changes, and outlives a wrong address.
    await button("Next page").click();
    await shows(page.getByLabel("Row count"), "51–100 of 120 rows");
    await api("mutation { deleteReading(inputs: [{ id: 1 }, { id: 4 }, { id: 7 }]) { id } }");
    await shows(page.getByLabel("Row count"), "48–97 of 117 rows");
    await api("mutation { updateReading(input: { id: 120, moisture: -1 }) { id } }");
    await shows(page.getByLabel("Row count"), "49–98 of 117 rows");
    await page.goto(page.url().replace("from=51", "from=900"));
    await page.reload();
    await shows(page.getByLabel("Row count"), "49–98 of 117 rows");
  }));

test("columns sort by value, by a relation's label and by a count, and Shift adds to the order", () =>
  visit("#/data/Plant", {}, async ({ button, column }) => {
    await button("price").click();
    await column("id", "10 3 5 11 6 2 9 12 1 7 4 8".split(" "));
    await button("price").click();
    await column("id", "8 4 7 1 12 9 2 6 11 5 3 10".split(" "));
    await button("family").click();
    await button("stock").click({ modifiers: ["Shift"] });
    await column("id", "8 7 11 9 10 3 12 2 1 4 6 5".split(" "));
    await button("orders").click();
    await column("id", "2 3 5 6 7 8 9 10 11 12 4 1".split(" "));
  }));

test("search finds all its words in any text field, or by the index where the type has one", () =>
  visit("#/data/Plant", {}, async ({ page, input, link, column }) => {
    await input("Search").fill("ROSE");
    await column("name", ["Rosemary", "Dog rose"]);
    await input("Search").fill("rose dog");
    await column("name", ["Dog rose"]);
    await input("Search").fill("11");
    await column("name", ["Yarrow"]);
    await input("Search").fill("%");
    await page.getByText("No rows match").waitFor();

    await link("Order 2").click();
    await column("id", ["1", "2"]);
    await input("Search").fill("ecol");
    await column("customer", ["École du Parc"]);
  }));

test("a click follows a relation, whose rows are shown by their @display field, and Back returns", () =>
  visit("#/data/Plant?search=dog", {}, async ({ page, link, column }) => {
    await link("Rosaceae").click();
    await column("name", ["Roses"]);
    await link("3 Plant").click();
    await column("name", ["Dog rose", "Wild strawberry", "Lady's mantle"]);
    await shows(page.locator(".condition .picked"), "Rosaceae");
    await link("1 OrderLine").click();
    await column("order", ["École du Parc"]);
    await page.goBack();
    await column("name", ["Dog rose", "Wild strawberry", "Lady's mantle"]);
  }));

test("the table and the counts follow writes from elsewhere", () =>
  visit("#/data/Plant?search=rose", {}, async ({ page, link, api, column }) => {
    await column("family", ["Lamiaceae", "Rosaceae"]);
    await api('mutation { updateFamily(input: { id: 1, latin: "Labiatae" }) { id } }');
    await column("family", ["Labiatae", "Rosaceae"]);
    await api(
      'mutation { createPlant(input: { name: "Primrose", price: 2, hardy: true, family: { connect: 4 } }) { id } }',
    );
    await column("name", ["Rosemary", "Dog rose", "Primrose"]);
    await shows(page.getByLabel("Row count"), "3 rows");
    await link("Plant 13").waitFor();
  }));

test("Copy as GraphQL gives a query that returns the rows in view", () => {
  const browserOptions = { permissions: ["clipboard-read", "clipboard-write"] };
  return visit(
    "#/data/Plant?where=light~eq~SHADE&sort=-price",
    { browserOptions },
    async ({ page, button, api, column }) => {
      await column("id", ["8", "7"]);
      await button("Copy as GraphQL").click();
      await page.getByText("Copied to the clipboard.").waitFor();
      const query = await page.evaluate(() => navigator.clipboard.readText());
      assert.equal(query.split("\n").slice(0, 6), [
        "{",
        "  pagePlant(",
        "    input: { light: { eq: SHADE } }",
        "    order: [{ price: DESC }]",
        "    first: 50",
        "  ) {",
      ]);
      assert.equal(
        (await api(query)).nodes.map(({ id }) => id),
        [8, 7],
      );
    },
  );
});

test("markup in rows, descriptions and addresses stays text, and the policy stops a script that gets in", () => {
  const markup = '<img src="x" onerror="window.ran = 1"><script>window.ran = 1</script>';
  const schema = `""" ${markup} """ type Note { id: ID!  title: String  link: URL  parent: Note }`;
  const rows = { Note: [{ id: markup, title: markup, parent: markup }] };
  const options = { schema, rows, expected: /TrustedHTML|TrustedScript/ };
  return visit(
    `#/data/Note?search=${encodeURIComponent(markup.slice(0, 4))}`,
    options,
    async ({ page, link, input, column }) => {
      await column("title", [markup]);
      await link(markup).click();
      await shows(page.locator(".condition .picked"), markup);
      await link(`Open ${markup}`).click();
      await eventually(() => input("title").inputValue(), markup);
      assert.is(await page.locator("body script, main img, dialog img").count(), 0);

      const refusal = await page.evaluate((text) => {
        try {
          document.body.insertAdjacentHTML("beforeend", text);
        } catch (error) {
          return error.name;
        }
      }, markup);
      assert.equal([refusal, await page.evaluate(() => window.ran)], ["TypeError", undefined]);
    },
  );
});

test("a prefix, clashing names and a union leave tables, filters and forms working", () => {
  const schema = `
    type Shed { id: Int!  name: String!  tools: [Tool!]!  tools_aggregate: Int  or: String  constructor: String }
    type Tool { id: ID!  name: String!  shed: Shed }
    type CreateTagInput { id: Int! }
    union Thing = Shed | Tool
    type Tag { id: Int!  on: Thing }`;
  const rows = { Shed: [{ id: 1, name: "Potting shed" }], Tool: [{ id: "a", name: "Dibber", shed: 1 }] };
  return visit("#/data/Shed?search=potting", { schema, rows, flags: ["--prefix", "My_"] }, async (studio) => {
    const { page, origin, button, link, input, column } = studio;
    await column("tools", ["1 Tool"]);
    await link("Open Potting shed").click();
    await input("constructor").fill("Ann");
    await button("Save").click();
    await column("constructor", ["Ann"]);

    await page.goto(`${origin}/#/data/Tag?row=new`);
    await input("Type").selectOption("Tool");
    await input("on").click();
    await page.getByRole("option", { name: "Dibber" }).click();
    await button("Create").click();
    await column("on", ["Dibber"]);

    await link("Open Tag 1").click();
    await input("on").click();
    await page.getByRole("option", { name: "Potting shed" }).click();
    await button("Save").click();
    await column("on", ["Potting shed"]);
    await page.goto(`${origin}/#/data/Tag?where=on/Tool.name~contains~pot`);
    await column("on", []);
    await page.goto(`${origin}/#/data/Tag?where=on/Shed.name~contains~pot`);
    await column("on", ["Potting shed"]);
  });
});
