import * as assert from "uvu/assert";
import { eventually, shows, test, visit } from "../visit.js";

test("the theme follows the system until one is chosen, and the choice is kept", () =>
  visit("", { browserOptions: { colorScheme: "dark" } }, async ({ page, button }) => {
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    await button("Use the light theme").waitFor();
    assert.is(await background(), "rgb(20, 22, 28)");
    await button("Use the light theme").click();
    await page.reload();
    await button("Use the dark theme").waitFor();
    assert.is(await background(), "rgb(255, 255, 255)");
  }));

test("a row is found, opened, changed and saved by keyboard alone", () =>
  visit("", {}, async ({ page, link, input, column }) => {
    const { keyboard } = page;
    const focused = () =>
      page.evaluate(
        () => document.activeElement.ariaLabel ?? document.activeElement.labels?.[0]?.textContent,
      );
    const press = async (...keys) => {
      for (const key of keys) await keyboard.press(key);
    };

    await link("Plant 12").waitFor();
    await press("t", "p", "l", "Enter");
    await input("Search").waitFor();
    await press("/", "r", "o", "s", "e", "Enter");
    await column("name", ["Rosemary", "Dog rose"]);
    await press("j", "ArrowDown", "Enter");
    await eventually(focused, "name");
    await press("End", "s");
    while ((await focused()) !== "grower") await press("Tab");
    await keyboard.type("o");
    await shows(
      page.locator('[aria-busy="false"] [role="option"]'),
      "Brookside brook",
      "The Glasshouse glass",
      "Moor Farm moor",
      " New Grower “o”",
    );
    await press("ArrowDown", "Enter", "Control+Enter");
    await column("name", ["Rosemary", "Dog roses"]);
    await column("grower", ["Moor Farm", "The Glasshouse"]);
    await eventually(focused, "Open Dog roses");

    await press("?");
    await page.getByRole("dialog", { name: "Keyboard" }).waitFor();
    await press("Escape", "n");
    await page.getByRole("dialog", { name: "New Plant" }).waitFor();
    await press("Escape", "f");
    await eventually(focused, "Field");
  }));

test("the page says when the server has gone", () =>
  visit(
    "#/data/Family",
    { expected: /ERR_CONNECTION|ERR_EMPTY_RESPONSE|WebSocket/ },
    async ({ page, server, link }) => {
      await link("Open Rosaceae").waitFor();
      await server.stop();
      await page.getByText("Not live: reconnecting").waitFor();
      await page.getByText("The server does not answer. Is it still running?").first().waitFor();
    },
  ));
