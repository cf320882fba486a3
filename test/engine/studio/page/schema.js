import * as assert from "uvu/assert";
import { assertAccessible } from "../axe.js";
import { eventually, shows, test, visit } from "../visit.js";

test("the first page lists the types with their counts, beside a diagram whose boxes do not overlap", () =>
  visit("", {}, async ({ page, column }) => {
    await shows(
      page.getByRole("list", { name: "Types and their rows" }).getByRole("link"),
      "Bed 2 rows A place in the garden.",
      "Family 4 rows A botanical family.",
      "Grower 3 rows Who raises our stock.",
      "Order 2 rows A customer's purchase.",
      "OrderLine 3 rows One plant of an order.",
      "Plant 12 rows A plant that the nursery sells.",
      "Reading 120 rows What a bed's sensor measured.",
    );
    const diagram = page.getByRole("figure");
    await shows(
      diagram.locator(".relation"),
      "Bed.plants, Plant.beds",
      "Bed.readings, Reading.bed",
      "Family.plants, Plant.family",
      "Grower.plants, Plant.grower",
      "Order.lines, OrderLine.order",
      "OrderLine.plant, Plant.orders",
    );
    const boxes = await diagram
      .locator("rect")
      .evaluateAll((all) => all.map((box) => box.getBoundingClientRect().toJSON()));
    const meet = (a, b) =>
      a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    assert.equal(
      boxes.map((a) => boxes.some((b) => meet(a, b))),
      Array(7).fill(false),
    );
    assert.is(await page.getByRole("region", { name: "Empty database" }).count(), 0);

    await assertAccessible(page, "the first page");
    await diagram.getByRole("link", { name: /^Family/ }).click();
    await column("name", ["Mints", "Roses", "Spleenworts", "Daisies"]);
  }));

test("types that all refer to each other get a diagram with just enough lines to join them", () => {
  const names = Array.from({ length: 20 }, (_, index) => `T${index}`);
  const typeOf = (name, index) =>
    `type ${name} { id: Int! ${names
      .slice(0, index)
      .map((to) => `to${to}: ${to}`)
      .join(" ")} }`;
  return visit("", { schema: names.map(typeOf).join("\n") }, async ({ page }) => {
    await page.getByText("171 more connections not drawn").waitFor();
    assert.is(await page.locator(".relation").count(), 19);
  });
});

test("an empty database offers to seed itself, once", () =>
  visit("", { rows: {} }, async ({ page, button, link, api }) => {
    await button("Fill with sample rows").click();
    await page.getByRole("region", { name: "Empty database" }).waitFor({ state: "detached" });
    const { count } = await api("{ aggregateFamily { count } }");
    assert.ok(count > 0);
    await link(`Family ${count}`).waitFor();
  }));

test("warnings and, under --watch, errors appear with their lines, and a mended schema takes over", () => {
  const options = { schema: "type Seed {\n  name: String @shiny\n}\n", flags: ["--watch"] };
  return visit("", options, async ({ page, folder, link, api, column }) => {
    const faults = async () => {
      const texts = await page
        .getByRole("region", { name: "Schema faults" })
        .locator("pre")
        .allTextContents();
      return texts.map((text) => /schema\.graphql:(\d+:\d+: \w+): .*\n *(.*)/.exec(text).slice(1));
    };
    await eventually(faults, [["2:16: warning", "name: String @shiny"]]);

    folder.file("schema.graphql", "type Seed {\n  name: String\n  packet: Pakket\n}\n");
    await eventually(
      async () => (await faults()).filter(([place]) => place.endsWith("error")),
      [["3:11: error", "packet: Pakket"]],
    );

    folder.file("schema.graphql", "type Seed {\n  name: String\n}\ntype Packet { size: Int }\n");
    await eventually(faults, []);
    await link("Packet 0").click();
    await page.getByText("No Packet rows yet").waitFor();
    await api("mutation { createPacket(input: { size: 5 }) { size } }");
    await column("size", ["5"]);
  });
});
