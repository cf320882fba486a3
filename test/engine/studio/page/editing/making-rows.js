import * as assert from "uvu/assert";
import { assertAccessible } from "../../axe.js";
import { eventually, shows } from "../../visit.js";
import { focusedOn, press } from "./keys.js";

export const steps = {
  async "embedded objects are forms to any depth that was read, with errors beside their own fields"({
    page,
    go,
    button,
    link,
    api,
  }) {
    const section = page.getByRole("group", { name: "sections 1" });
    await link("Open Ferns").click();
    await section.getByLabel("page", { exact: true }).fill("four");
    await button("Save").click();
    await shows(section.locator(".problem"), "Expected a number, such as 12 or 3.5.");
    await assertAccessible(page, "a form with embedded objects");
    await page.keyboard.press("Control+a");
    await page.keyboard.type("4");
    await button("Move contents 2 up").click();
    await button("Save").click();
    await page.getByText("Saved Ferns.").waitFor();
    assert.equal(
      (await api("{ getBook(id: 1) { contents { heading sections { heading page } } } }")).contents,
      [
        { heading: "Fronds", sections: null },
        { heading: "Spores", sections: [{ heading: "Dispersal", page: 4 }] },
      ],
    );

    await go("Book?row=3");
    await page.locator(".fixed").getByText("Level 12").waitFor();
  },

  async "a duplicate has its original's values, files and links, and what must differ can be changed"({
    page,
    go,
    button,
    input,
    api,
  }) {
    await go("Book?row=1");
    await button("Duplicate").click();
    await page.getByRole("dialog", { name: "Copy of Ferns" }).waitFor();
    await button("Create").click();
    await page.locator('textarea[aria-invalid="true"]').fill("Ferns II");
    await button("Create").click();
    await page.locator("tr.made").getByText("Ferns II").waitFor();
    const selection = "pages shelf { id } cover { name size } contents { heading } readers { id }";
    assert.equal(
      await api(`{ getBook(title: "Ferns II") { ${selection} } }`),
      await api(`{ getBook(id: 1) { ${selection} } }`),
    );

    await go("Reader?row=new&copy=ann");
    await input("card").fill("A2");
    await button("Create").click();
    await page.locator("tr.made").getByText("A2", { exact: true }).waitFor();
    const { id, name } = await api('{ getReader(card: "A2") { id name } }');
    assert.is(name, "Annabel");

    // The copy goes while it is being edited.
    await page.locator("tr.made .handle a").click();
    await input("name").fill("Too late");
    await api(`mutation { deleteReader(input: { id: "${id}" }) { id } }`);
    await page.reload();
    await page.getByText("There is no such Reader.").waitFor();
    assert.is(await page.locator("dialog textarea").inputValue(), "Too late");
    await press(page, "Escape");
    await button("Discard them").click();
  },

  async "the picker makes the row that it lacks, in a form that also outlasts a reload"({
    page,
    go,
    button,
    input,
    api,
  }) {
    await go("Book?row=2");
    await input("shelf").fill("Bryology");
    await shows(
      page.locator('ul[aria-busy="false"] [role="option"]'),
      "No rows match",
      " New Shelf “Bryology”",
    );
    await assertAccessible(page, "a picker");
    await press(page, "Enter");
    await eventually(focusedOn(page), "name");
    await page.reload();
    await eventually(focusedOn(page), "name");
    await press(page, "End", "!");
    await page.reload();
    await button("Create").click();
    await button("Remove Bryology!").waitFor();

    await input("loans").click();
    await page.getByRole("option", { name: "New Loan" }).click();
    await button("Create").click();
    await button("Remove Loan 2").waitFor();
    await button("Save").click();
    await page.getByText("Saved Mosses.").waitFor();
    assert.equal(await api("{ getBook(id: 2) { shelf { name } loans { id } } }"), {
      shelf: { name: "Bryology!" },
      loans: [{ id: 1 }, { id: 2 }],
    });
  },

  async "import takes each column to the field that is chosen for it, whatever its header"({
    page,
    go,
    button,
    input,
    api,
  }) {
    const choose = (name, text) =>
      input("File").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
    const preview = page.locator(".rows-preview td");
    await button("Import").click();
    await choose("books.csv", "Titel;Seiten;Notiz\nAlgae;1,200;Shelf\nLichens;;x\n");
    await input("Field for Notiz").selectOption("title");
    await input("Field for Titel").selectOption("title");
    await input("Field for Seiten").selectOption("pages");
    await shows(page.getByRole("note"), "These columns are left out: Notiz.");
    await page.getByRole("alert").getByText("Choose the decimal mark.").waitFor();
    await input("Decimal mark").selectOption("point");
    await go("Loan");
    await page.getByRole("heading", { name: "Loan" }).waitFor();
    await page.goBack();
    await shows(preview, "Algae", "1200", "Lichens", "null");
    await assertAccessible(page, "an import");
    await button("Import 2 rows").click();
    await page.getByText("Imported 2 rows.").waitFor();
    assert.equal(await api('{ getBook(title: "Algae") { pages } }'), { pages: 1200 });

    await button("Import").click();
    await choose("books.json", '[{ "Title": "Fungi", "n": 3 }, { "n": 4, "Title": "Yeasts" }]');
    await input("Field for n").selectOption("pages");
    await shows(preview, "Fungi", "3", "Yeasts", "4");
    await choose("bare.csv", "Reeds,10\nRushes,20\n");
    await page.getByText("How the file is read").click();
    await input("The file has headers").uncheck();
    await input("Field for 1").selectOption("title");
    await shows(preview, "Reeds", "Rushes");
    await input("Field for 1").selectOption("");
    await shows(
      page.getByRole("note"),
      "These columns are left out: 1, 2.\nThese required fields have no column: title.",
    );
    await button("Cancel").click();
  },
};
