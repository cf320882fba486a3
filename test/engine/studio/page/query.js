import { eventually, test, visit } from "../visit.js";

test("GraphiQL opens on a query that works, with its SQL, docs, completion and subscriptions", () =>
  visit("studio/query", {}, async ({ page, api }) => {
    const line = (text) => page.locator(".view-line", { hasText: text }).first();
    async function replaceQuery(text) {
      await page.locator(".view-lines").first().click();
      await page.keyboard.press("Control+A");
      await page.keyboard.press("Delete");
      await page.evaluate(
        (query) =>
          globalThis.__MONACO.editor
            .getEditors()
            .find((editor) => editor.hasTextFocus())
            .setValue(query),
        text,
      );
    }

    await line("readOrderLine").click();
    await page.keyboard.press("Control+Enter");
    await line('"customer": "École du Parc"').waitFor();

    await page.getByRole("button", { name: /SQL/ }).click();
    await page
      .getByRole("region", { name: "SQL" })
      .getByText(/from "OrderLine"[^]*-- Query plan/)
      .waitFor();
    await page.getByRole("button", { name: /Documentation/ }).click();
    await page
      .locator(".graphiql-doc-explorer button", { hasText: /subscription/i })
      .first()
      .click();
    await page.getByText("createdFamily").first().waitFor();

    await replaceQuery("subscription { readFamily(input: { id: { gt: 3 } }) { name lat } }");
    await page.keyboard.press("Control+End");
    for (let moves = 0; moves < " } }".length; moves++) await page.keyboard.press("ArrowLeft");
    await page.keyboard.press("Control+Space");
    await page.locator(".suggest-widget").getByText("latin").first().click();
    await line("name latin").waitFor();
    await page.keyboard.press("Control+Enter");
    await line('"latin": "Asteraceae"').waitFor();
    await api('mutation { createFamily(input: { name: "Grasses", latin: "Poaceae" }) { id } }');
    await line('"latin": "Poaceae"').waitFor();

    const inAddress = () => new URLSearchParams(page.url().split("?")[1]).get("query");
    await eventually(inAddress, "subscription { readFamily(input: { id: { gt: 3 } }) { name latin } }");
  }));
