import { readFileSync } from "node:fs";
import * as assert from "uvu/assert";
import { shows, test, visit } from "../visit.js";

const csv = (content) => ({ name: "plants.csv", mimeType: "text/csv", buffer: Buffer.from(content) });

async function exported({ page, button }) {
  const [download] = await Promise.all([page.waitForEvent("download"), button("Export").click()]);
  return readFileSync(await download.path(), "utf8");
}

test("export saves the view's rows with formulas escaped, and importing that file restores them", () =>
  visit("#/data/Plant?where=light~eq~SHADE&sort=-id", {}, async (studio) => {
    const { page, button, input, api, column } = studio;
    await api('mutation { updatePlant(input: { id: 7, notes: "=1+1" }) { id } }');
    const text = await exported(studio);
    assert.equal(text.split("\n"), [
      "\ufeffid,name,light,price,stock,hardy,family,grower,sown,tags,notes",
      `8,Bird's nest fern,SHADE,12,18,false,3,glass,2024-03-17,"[""indoor""]",`,
      `7,Hart's tongue,SHADE,7.2,44,true,3,brook,2024-03-16,"[""evergreen""]",'=1+1`,
      "",
    ]);

    await api(
      'mutation { deletePlant(input: { id: 8 }) { id } updatePlant(input: { id: 7, notes: "" }) { id } }',
    );
    await column("id", ["7"]);
    await button("Import").click();
    await input("File").setInputFiles(csv(text));
    await input("Update rows whose key is already there").check();
    await button("Import 2 rows").click();
    await page.getByText("Imported 2 rows.").waitFor();
    assert.is(await exported(studio), text);
  }));

test("export goes through all the pages of a large table", () => {
  const rows = { Seed: Array.from({ length: 4500 }, (_, index) => ({ id: index + 1 })) };
  return visit("#/data/Seed", { schema: "type Seed { id: Int! }", rows }, async (studio) => {
    assert.is(await exported(studio), `\ufeffid\n${rows.Seed.map(({ id }) => `${id}\n`).join("")}`);
  });
});

test("import reads a spreadsheet's file, asks about what is ambiguous, and stores all rows or none", () =>
  visit("#/data/Plant?search=th%C3%A9", {}, async ({ page, button, input, api, column }) => {
    const alert = page.getByRole("alert");
    const table = (family) =>
      Buffer.from(
        `Name;Price;Hardy;Family ID;Sown\r\nThé vert;4,25;no;1;03/04/2024\r\nThé noir;5,5;yes;${family};05/04/2024\r\n`,
        "latin1",
      );

    await button("Import").click();
    await input("File").setInputFiles(csv("name,price,hardy,family\nOk,1,true,1\nBad,2,true,\n"));
    await button("Import 2 rows").click();
    await alert.filter({ hasText: 'Nothing was imported. plants.csv, line 3, column "family"' }).waitFor();

    await input("File").setInputFiles(csv(table(99)));
    await alert.filter({ hasText: 'plants.csv, line 2, column "Sown" has "03/04/2024"' }).waitFor();
    await input("Order of dates").selectOption("dmy");
    await shows(
      page.locator(".rows-preview tbody tr").first().locator("td"),
      "Thé vert",
      "4.25",
      "false",
      "1",
      "2024-04-03",
    );
    await button("Import 2 rows").click();
    await alert.filter({ hasText: /Nothing was imported.*Family/ }).waitFor();
    assert.equal(await api("{ aggregatePlant { count } }"), { count: 12 });

    await input("File").setInputFiles(csv(table(2)));
    await alert.waitFor({ state: "detached" });
    await button("Import 2 rows").click();
    await column("name", ["Thé vert", "Thé noir"]);
    await column("price", ["4.25", "5.5"]);
    await column("family", ["Lamiaceae", "Rosaceae"]);
  }));
