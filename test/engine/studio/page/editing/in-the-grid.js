import * as assert from "uvu/assert";
import { assertAccessible } from "../../axe.js";
import * as library from "../../library.js";
import { eventually, shows } from "../../visit.js";
import { focusedOn, press } from "./keys.js";

const cell = (page, text) => page.getByRole("cell", { name: text, exact: true });

export const steps = {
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

    // Leaving one cell for the next gives the row a new version, which is no conflict for that one.
    await cell(page, "83").click();
    await page.keyboard.type("84");
    await cell(page, "Their mosses").click();
    await column("pages", ["9", "84", "null"]);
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
};
