import { readFileSync } from "node:fs";
import * as assert from "uvu/assert";
import { eventually, shows, test, visit } from "../visit.js";

/** The message of each control that is marked as wrong, by the control's label. */
const problemsOn = (page) => () =>
  page
    .locator('[aria-invalid="true"]')
    .evaluateAll((controls) =>
      Object.fromEntries(
        controls.map((control) => [
          control.labels[0].textContent,
          document.getElementById(control.getAttribute("aria-describedby")).textContent,
        ]),
      ),
    );

test("a new row is made with defaults, lists and picked relations, and each error stands beside its field", () =>
  visit("#/data/Plant", {}, async ({ page, button, input, api }) => {
    const problems = problemsOn(page);
    await button("New row").click();
    await input("stock").fill("many");
    await button("Create").click();
    await eventually(problems, {
      name: "A value is required.",
      price: "A value is required.",
      stock: "Expected a number, such as 12 or 3.5.",
      family: "A value is required.",
    });

    await input("name").fill("Yarrow");
    await input("price").fill("3.10");
    await input("stock").fill("-1");
    await input("family").fill("aster");
    await page.getByRole("option", { name: "Asteraceae" }).click();
    await button("Create").click();
    await eventually(async () => Object.keys(await problems()), ["stock"]);
    await input("stock").fill("7");
    await button("Create").click();
    await eventually(async () => Object.keys(await problems()), ["name"]);

    await input("name").fill("Feverfew");
    await input("hardy").check();
    await input("sown").fill("2024-04-01");
    await button("Add to tags").click();
    await input("tags 1").fill("white");
    await input("notes").fill("Two\nlines");
    await input("beds").click();
    await page.getByRole("option", { name: "North wall" }).click();
    await button("Create").click();
    await page.getByText("Created the Plant.").waitFor();
    assert.equal(
      await api(
        "{ getPlant(id: 13) { name light price stock hardy family { id } grower { id } sown tags notes beds { id } } }",
      ),
      {
        name: "Feverfew",
        light: "SUN",
        price: "3.10",
        stock: 7,
        hardy: true,
        family: { id: 4 },
        grower: null,
        sown: "2024-04-01",
        tags: ["white"],
        notes: "Two\nlines",
        beds: [{ id: 2 }],
      },
    );
  }));

test("every scalar goes into its input and comes back the same, in any time zone", () => {
  const options = { browserOptions: { timezoneId: "Pacific/Auckland" } };
  return visit("#/data/Reading?row=1", options, async ({ page, button, link, input, api }) => {
    const texts = {
      takenAt: "2024-03-10T23:30:15",
      wateredAt: "06:45",
      moisture: "0.1",
      pulses: "9007199254740993",
      raw: '{\n  "a b": [\n    1\n  ]\n}',
    };
    for (const [name, text] of Object.entries(texts)) await input(name).fill(text);
    await input("frost").selectOption("false");
    await input("trace").setInputFiles({
      name: "trace",
      mimeType: "application/octet-stream",
      buffer: Buffer.from([0, 255]),
    });
    await input("photo").setInputFiles({
      name: "leaf.html",
      mimeType: "text/html",
      buffer: Buffer.from("<b>leaf</b>"),
    });
    await button("2 bytes").waitFor();
    await button("Set to null: photo").waitFor();
    await button("Save").click();
    await page.getByText("Saved Reading 1.").waitFor();
    assert.equal(
      await api(
        "{ getReading(id: 1) { takenAt wateredAt moisture pulses frost raw trace photo { name size } } }",
      ),
      {
        takenAt: "2024-03-10T23:30:15.000Z",
        wateredAt: "06:45:00",
        moisture: 0.1,
        pulses: "9007199254740993",
        frost: false,
        raw: { "a b": [1] },
        trace: "AP8=",
        photo: { name: "leaf.html", size: 11 },
      },
    );

    const [download] = await Promise.all([page.waitForEvent("download"), button("leaf.html").click()]);
    assert.is(readFileSync(await download.path(), "utf8"), "<b>leaf</b>");

    await link("Open Reading 1").click();
    for (const [name, text] of Object.entries({ ...texts, wateredAt: "06:45:00" }))
      assert.is(await input(name).inputValue(), text);
  });
});

test("an edit sends only what was touched, and can clear values, move links and change embedded objects", () =>
  visit("#/data/Plant?row=1", {}, async ({ page, origin, button, input, api }) => {
    await input("light").selectOption("SHADE");
    await api("mutation { updatePlant(input: { id: 1, stock: 1 }) { id } }");
    await button("Set to null: sown").click();
    await button("Remove tags 1").click();
    await button("Remove Moor Farm").click();
    await button("Remove Herb wheel").click();
    await input("beds").click();
    await page.getByRole("option", { name: "North wall" }).click();
    await button("Save").click();
    await page.getByText("Saved English lavender.").waitFor();
    assert.equal(
      await api(
        "{ getPlant(id: 1) { light stock sown tags grower { id } beds { id } orders { quantity } } }",
      ),
      {
        light: "SHADE",
        stock: 1,
        sown: null,
        tags: ["bees"],
        grower: null,
        beds: [{ id: 2 }],
        orders: [{ quantity: 12 }, { quantity: 40 }],
      },
    );

    await page.goto(`${origin}/#/data/Grower?row=moor`);
    await input("postcode").fill("01067");
    await input("email").fill("nobody");
    await button("Save").click();
    await eventually(async () => Object.keys(await problemsOn(page)()), ["email"]);
    await input("email").fill("");
    await button("Save").click();
    await page.getByText("Saved Moor Farm.").waitFor();
    assert.equal(await api('{ getGrower(id: "moor") { email address { town postcode } } }'), {
      email: null,
      address: { town: "Otley", postcode: "01067" },
    });
  }));

test("a stale version is refused, changes are not dropped unasked, and a row shows its history", () =>
  visit("#/data/Order?row=2", {}, async ({ page, button, link, input, api }) => {
    await input("customer").fill("Mine");
    await api('mutation { updateOrder(input: { id: 2, customer: "Theirs" }) { id } }');
    await button("Save").click();
    await page
      .getByRole("alert")
      .filter({ hasText: /someone else changed customer/ })
      .waitFor();
    await page.keyboard.press("Escape");
    await button("Cancel").click();
    assert.is(await input("customer").inputValue(), "Mine");
    await page.keyboard.press("Escape");
    await button("Discard").click();

    await link("Open Theirs").click();
    await shows(page.getByRole("group", { name: "revisions" }).locator(".tag"), "UPDATE", "CREATE");
  }));

test("rows are deleted after a question, all or none, and soft-deleted ones can be restored", () =>
  visit("#/data/Plant?search=rose", {}, async ({ page, origin, button, link, input, column }) => {
    await column("name", ["Rosemary", "Dog rose"]);
    await input("Select all rows of this page").check();
    await button("Delete").click();
    await page
      .getByRole("dialog", { name: "Delete 2 rows?" })
      .getByRole("button", { name: "Delete" })
      .click();
    await page
      .getByRole("alert")
      .filter({ hasText: /OrderLine/ })
      .waitFor();
    await button("Cancel").click();
    await input("Select Dog rose").uncheck();
    await button("Delete").click();
    await button("Delete").click();
    await column("name", ["Dog rose"]);

    await link("OrderLine 3").click();
    await link("Open OrderLine 1, 4").click();
    await button("Delete").click();
    await button("Delete").click();
    await column("quantity", ["12", "40"]);

    await page.goto(`${origin}/#/data/Bed?row=2`);
    await button("Delete").click();
    await button("Delete").click();
    await column("label", ["Herb wheel"]);
    await input("Deleted rows").check();
    await link("Open North wall").click();
    await button("Restore").click();
    await button("Restore").click();
    await link("Bed 2").waitFor();
  }));
