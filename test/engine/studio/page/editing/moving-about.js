import * as assert from "uvu/assert";
import { assertAccessible } from "../../axe.js";
import { eventually, shows } from "../../visit.js";
import { focusedOn, press } from "./keys.js";

export const steps = {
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
};
