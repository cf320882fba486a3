import { SignJWT } from "jose";
import * as assert from "uvu/assert";
import { shows, test, visit } from "../visit.js";

const SECRET = "a secret of the tests, which is long enough";

const schema = `
type Folder @softDelete @allow(role: "user", to: [ALL], where: { owner: { eq: "$auth.sub" } }) {
  id: Int!
  name: String!
  owner: String!
  parent: Folder @onDelete(action: CASCADE)
  code: Int @allow(role: "user", to: [READ], where: { id: { eq: 2 } }) @allow(role: "user", to: [CREATE, UPDATE])
}
enum Mood { GLAD SAD }
type Remark @allow(role: "user", to: [CREATE]) @allow(role: "user", to: [READ], where: { text: { ne: "" } }) {
  mood: Mood! @id
  text: String
}`;

const rows = {
  Folder: [
    { id: 1, name: "Bob's", owner: "bob" },
    { id: 2, name: "Lent to Ann", owner: "ann", parent: 1, code: 22 },
    { id: 3, name: "Inner", owner: "ann", parent: 2, code: 33 },
    { id: 4, name: "Bob's inner", owner: "bob", parent: 2 },
  ],
};

test("a caller's tree, counts and unsaved changes hold only what is theirs", () =>
  visit(
    "",
    { schema, rows, flags: ["--jwt-secret", SECRET] },
    async ({ page, origin, button, link, input, column }) => {
      async function goAs(sub, address) {
        const token = await new SignJWT({ sub })
          .setProtectedHeader({ alg: "HS256" })
          .setExpirationTime("1h")
          .sign(new TextEncoder().encode(SECRET));
        await page.evaluate((text) => sessionStorage.setItem("sdlite:token", text), token);
        await page.goto(`${origin}/#/data/${address}`);
        await page.reload();
      }

      await goAs("ann", "Folder");
      await column("code", ["22", "withheld"]);
      assert.is(await page.getByRole("alert").count(), 0);
      await page.goto(`${origin}/#/data/Folder?tree=parent`);
      await button("Rows under Lent to Ann").click();
      await button("Rows under Inner").click();
      await shows(page.locator("td.twig"), "Lent to Ann", "Inner", "No rows under this one");
      await link("Open Lent to Ann").click();
      await button("Delete").click();
      await shows(
        page.locator(".reach :is(p, li)"),
        "This will also:",
        "delete 1 Folder row, which can be restored",
        "Rows that this caller may not read are not counted.",
      );

      await page.goto(`${origin}/#/data/Folder?row=new&copy=3`);
      await page.getByRole("dialog", { name: "Copy of Inner" }).waitFor();
      await button("Create").click();
      await page.locator("tr.made").getByText("Inner", { exact: true }).waitFor();

      await page.goto(`${origin}/#/data/Folder?rows=deleted`);
      await button("New row").click();
      assert.match(page.url(), /Folder\?row=new$/);
      await page.getByRole("dialog", { name: "New Folder" }).waitFor();
      await input("name").fill("Ann's plan");
      await goAs("bob", "Folder?row=new");
      assert.is(await input("name").inputValue(), "");

      await page.goto(`${origin}/#/data/Remark?row=new`);
      await input("mood").selectOption("GLAD");
      await input("text").fill("Thanks");
      await button("Create").click();
      await page.locator("tr.made").getByText("Thanks").waitFor();
    },
  ));
