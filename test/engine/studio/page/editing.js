import * as assert from "uvu/assert";
import { assertAccessible } from "../axe.js";
import * as library from "../library.js";
import { eventually, shows, test, visit } from "../visit.js";

const focusedOn = (page) => () =>
  page.evaluate(() => {
    const { ariaLabel, labels, textContent } = document.activeElement;
    return ariaLabel ?? labels?.[0]?.textContent ?? textContent;
  });

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

const cell = (page, text) => page.getByRole("cell", { name: text, exact: true });

/** Each is a test in all but its server and its tab, which they share. They run in order, on the same rows. */
const STEPS = {
  async "a tree opens level by level, follows writes, and a delete in it counts all that it reaches"({
    page,
    go,
    button,
    input,
    api,
  }) {
    const twigs = page.locator("td.twig");
    await go("Shelf?tree=within");
    await shows(twigs, "Science", "Stacks");
    await shows(page.getByLabel("Row count"), "2 rows at the top");
    await press(page, "j", "ArrowRight", "Enter");
    await shows(twigs, "Science", "Biology", "Stacks");
    await press(page, "ArrowDown", "Enter");
    await shows(twigs, "Science", "Biology", "Botany", "Stacks");
    await api('mutation { createShelf(input: { name: "Zoology", within: { connect: 2 } }) { id } }');
    await shows(twigs, "Science", "Biology", "Botany", "Zoology", "Stacks");
    await assertAccessible(page, "a tree");

    await input("Select Biology").check();
    await button("Delete").click();
    await shows(
      page.locator("dialog li"),
      "delete 2 Shelf rows for good",
      "unlink 2 Book rows, through Book.shelf",
    );
    await assertAccessible(page, "the question before a delete");
    await button("Cancel").click();

    await button("Rows under Stacks").click();
    await button("Show more").click();
    await twigs.getByText("Stack 52").waitFor();
    await input("Search").fill("biol");
    await shows(twigs, "Biology");

    await go("Book?row=2");
    await button("Delete").click();
    await page.getByText("This will be refused until").waitFor();
    await shows(page.locator("dialog li"), "1 Loan row, through Loan.book");
    await press(page, "Escape");
  },

  async "a new row's form starts past the key, and the row is shown though it belongs on another page"({
    page,
    go,
    link,
  }) {
    // Two keys arrive in the very moment that the form has the focus.
    await page.evaluate(() =>
      addEventListener("focusin", async function typeAtOnce({ target }) {
        if (target.labels?.[0]?.textContent !== "name") return;
        removeEventListener("focusin", typeAtOnce);
        for (const key of "Ma")
          await Promise.resolve().then(() => document.execCommand("insertText", false, key));
      }),
    );
    await go("Shelf?row=new");
    await eventually(focusedOn(page), "name");
    await page.keyboard.type("ps");
    await press(page, "Control+Enter");
    await shows(page.locator("tbody tr:first-child.made td:nth-child(3)"), "Maps");
    await eventually(focusedOn(page), "Open Maps");
    await shows(page.getByLabel("Row count"), "1–50 of 58 rows, under the new row");
    await press(page, "]");
    await shows(page.getByLabel("Row count"), "51–58 of 58 rows");
    await link("Open Maps").waitFor();
  },

  async "what was typed outlasts Back and a reload, and a password is never stored"({
    page,
    go,
    button,
    link,
    input,
    api,
  }) {
    const stored = () => page.evaluate(() => JSON.stringify([sessionStorage, localStorage, location.href]));
    await go("Reader");
    await link("Open Ann").click();
    await input("name").fill("Annabel");
    await input("pin").fill("4711-secret");
    await input("books").click();
    await page.getByRole("option", { name: "Mosses" }).click();
    await page.goBack();
    await page.getByText("Unsaved changes to Ann are kept.").waitFor();
    await assertAccessible(page, "the offer to go on");
    await link("Continue").click();
    assert.is(await input("pin").inputValue(), "4711-secret");
    assert.match(await stored(), "Annabel");
    assert.not.match(await stored(), "4711");

    const asked = [];
    page.once("dialog", (dialog) => (asked.push(dialog.type()), dialog.accept()));
    await page.reload();
    await page.getByText("Your unsaved changes have been restored.").waitFor();
    assert.equal([asked, await input("pin").inputValue()], [["beforeunload"], ""]);
    await button("Save").click();
    await page.getByText("Saved Ann.").waitFor();
    assert.equal(await api('{ getReader(id: "ann") { name books { id } } }'), {
      name: "Annabel",
      books: [{ id: 1 }, { id: 2 }],
    });
    assert.not.match(await stored(), "Annabel");
  },

  async "a conflict shows their changes under mine, and either can be kept"({
    page,
    go,
    button,
    input,
    api,
  }) {
    await go("Book?row=2");
    await input("title").fill("My mosses");
    await input("pages").fill("81");
    await api(
      'mutation { updateBook(input: { id: 2, title: "Their mosses", pages: 82, shelf: { connect: 3 } }) { id } }',
    );
    await button("Save").click();
    await page.getByRole("alert").getByText("someone else changed title, pages, shelf after").waitFor();
    await shows(
      page.locator(".clash > div"),
      "Someone else changed this to: Their mosses",
      "Someone else changed this to: 82",
    );
    await assertAccessible(page, "a conflict");
    await button("Use theirs for title").click();
    await button("Save").click();
    await page.getByText("Saved Their mosses.").waitFor();
    assert.equal(await api("{ getBook(id: 2) { title pages shelf { id } } }"), {
      title: "Their mosses",
      pages: 81,
      shelf: { id: 3 },
    });
  },

  async "a cell is edited in place, by keys or clicks, and keeps a refused or unfinished value"({
    page,
    button,
    link,
    input,
    api,
    column,
  }) {
    await link("Open Ferns").focus();
    await press(page, "ArrowRight", "ArrowRight", "ArrowRight", "Enter", "0", "Enter");
    await page
      .locator(".cell-editor")
      .getByRole("alert")
      .getByText(/at least 1/)
      .waitFor();
    await assertAccessible(page, "a cell's editor");
    await press(page, "Backspace", "9", "Enter");
    await column("pages", ["9", "81", "null"]);
    await press(page, "ArrowDown", "Enter", "7", "Escape");
    await eventually(focusedOn(page), "81");

    await cell(page, "81").click();
    await input("pages").fill("83");
    await api("mutation { updateBook(input: { id: 2, pages: 90 }) { id } }");
    await shows(page.locator(".clash > div"), "Someone else changed this to: 90");
    await button("Save").click();
    await page.getByText("someone else changed this row meanwhile").waitFor();
    await button("Save").click();
    await column("pages", ["9", "83", "null"]);

    await cell(page, "Their mosses").click();
    await page.keyboard.type("Mosses");
    await page.getByRole("heading", { name: "Book" }).click();
    await column("title", ["Ferns", "Mosses", "Labyrinths"]);

    await link("Open Labyrinths").focus();
    await press(page, "ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight", "F2");
    await page.keyboard.type("Science");
    await shows(page.locator('ul[aria-busy="false"] [aria-selected="true"]'), "Science 1");
    await press(page, "Enter", "Enter");
    await column("shelf", ["Botany", "Botany", "Science"]);

    await cell(page, "Ferns").click();
    await page.keyboard.type("Half a tit");
    await page.reload();
    await link("Continue").click();
    assert.is(await input("title").inputValue(), "Half a tit");
    await page.goBack();
    await button("Discard them").click();
    await page.locator(".unsaved").waitFor({ state: "detached" });
  },

  async "columns are hidden and resized, and stay so"({ page, button, input }) {
    const edge = page.getByRole("separator", { name: "Width of title" });
    const width = () => edge.evaluate((handle) => handle.parentElement.offsetWidth);
    const [start, { x, y }] = [await width(), await edge.boundingBox()];
    await page.mouse.move(x + 4, y + 9);
    await page.mouse.down();
    await page.mouse.move(x + 104, y + 9);
    await page.mouse.up();
    await edge.press("ArrowLeft");
    await button("Columns").click();
    await input("contents").uncheck();
    await assertAccessible(page, "the choice of columns");
    await page.reload();
    await shows(
      page.locator("thead button > span"),
      ..."id title pages shelf cover version readers loans".split(" ").map((name) => `${name} `),
    );
    await eventually(width, start + 80);
    await button("Columns (8 of 9)").click();
    await button("Reset columns and widths").click();
    await button("Done").click();
    await eventually(width, start);
  },

  async "images show in the table and the form, as does one that is yet to be saved"({
    page,
    link,
    input,
    button,
  }) {
    const widths = (within) => () =>
      page.locator(`${within} img`).evaluateAll((images) => images.map((image) => image.naturalWidth));
    await eventually(widths("tbody"), [60, 1]);
    await link("Open Ferns").click();
    await eventually(widths("dialog"), [60]);
    await input("cover").setInputFiles({
      name: "new.png",
      mimeType: "image/png",
      buffer: Buffer.from(library.PNG, "base64"),
    });
    await eventually(widths("dialog"), [1]);
    await button("Cancel").click();
    await button("Discard").click();
  },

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
    assert.equal(await api('{ getReader(card: "A2") { name } }'), { name: "Annabel" });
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

test("rows are edited in cells, forms and trees, and nothing that was typed is lost", () =>
  visit("", library, async (studio) => {
    const go = (address) => studio.page.goto(`${studio.origin}/#/data/${address}`);
    for (const [name, step] of Object.entries(STEPS)) {
      await step({ ...studio, go }).catch((error) => {
        throw Object.assign(error, { message: `${name}: ${error.message}` });
      });
    }
  }));
