import * as assert from "uvu/assert";
import { shows, test, visit } from "../visit.js";

test("the filter builder goes through relations, joins with and or or, and keeps itself in the address", () =>
  visit("#/data/Family", {}, async ({ page, button, input, column }) => {
    await button("Add filter").click();
    await input("Field").selectOption("plants");
    await input("Test").selectOption({ label: "grower" });
    await input("Test").selectOption({ label: "name" });
    await input("Value").fill("glass");
    await column("name", ["Mints", "Spleenworts", "Daisies"]);
    await input("How many plants").selectOption("none of");
    await column("name", ["Roses"]);

    await button("Add filter").click();
    await input("Field").selectOption("plants");
    await input("Value").fill("yarr");
    await page.getByRole("option", { name: "Yarrow" }).click();
    await column("name", []);
    await input("Join").selectOption("or");
    await column("name", ["Roses", "Daisies"]);

    assert.is(
      decodeURIComponent(new URL(page.url()).hash),
      "#/data/Family?where=plants:none.grower.name~contains~glass&where=plants~is~11&match=any",
    );
    await page.reload();
    await column("name", ["Roses", "Daisies"]);
    await button("Remove this filter").click();
    await column("name", ["Roses"]);
  }));

test("each kind of field has tests of its own, and a condition that cannot be used says why", () =>
  visit("", {}, async ({ page, origin, column }) => {
    const open = (where) => page.goto(`${origin}/#/data/Plant?where=${encodeURIComponent(where)}`);
    const cases = {
      "price~gte~9.90": "4 8",
      "hardy~eq~false": "3 8 10",
      "light~ne~SUN": "5 6 7 8 12",
      "sown~lt~2024-03-12": "1 2",
      "tags~has~herb": "2 3",
      "tags~null~": "6",
      "grower~missing~": "5",
      "grower.address.town~eq~Otley": "1 2 4 9",
      "orders~countGte~2": "1",
      'orders~is~{"order":1,"plant":4}': "4",
      "beds~exists~": "1 2 3 7",
    };
    for (const [where, ids] of Object.entries(cases)) {
      await open(where);
      await column("id", ids.split(" "));
    }

    await open("stock~gt~lots");
    await shows(page.locator(".problem"), "Expected a number, such as 12 or 3.5.");
    await open("colour~eq~red");
    await shows(page.locator(".problem"), "Plant cannot be filtered by colour.");
    await page.goto(`${origin}/#/data/Tree`);
    await page.getByText("There is no type Tree").waitFor();
  }));
