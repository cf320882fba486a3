import { readdirSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withProgressBar } from "../../../engine/cli/progress-bar.ts";
import { inFolder } from "../../support/cli.js";

const SCHEMA = "type City { id: Int!  name: String!  zip: String  area: Float  founded: LocalDate }";
const outcome = ({ status, stdout, stderr }) => [status, stdout, stderr];

test("import refuses an ambiguous file, takes it with the flag, and export gives it back", () =>
  inFolder(({ file, run }) => {
    file("schema.graphql", SCHEMA);
    file("cities.csv", "Cities\r\n\r\nName;ZIP;Area (km²);Founded\r\n=Köln;01067;405,02;03/04/1950\r\n");
    assert.equal(outcome(run(["import", "schema.graphql", "cities.csv"])), [
      1,
      "",
      'cities.csv, line 4, column "Founded" has "03/04/1950": No date in this column shows which number is the day. Use --date-order dmy or --date-order mdy.\nNothing was imported.\n',
    ]);
    const imported = run(["import", "schema.graphql", "cities.csv", "--date-order", "dmy"]);
    assert.equal(outcome(imported), [0, "", "Imported 1 row: 1 City.\n"]);
    const exported = run(["export", "schema.graphql", "--type", "City", "--format", "csv"]);
    assert.equal(outcome(exported), [0, "id,name,zip,area,founded\n1,'=Köln,01067,405.02,1950-04-03\n", ""]);
  }));

test("a seeded database moves to another through a pipe", () =>
  inFolder(({ file, run }) => {
    file("schema.graphql", SCHEMA);
    const seeded = run(["seed", "schema.graphql", "--count", "50", "--random-seed", "7"]);
    assert.equal(outcome(seeded), [0, "", "Seeded 50 rows: 50 City.\n"]);
    const { stdout: input } = run(["export", "schema.graphql"]);
    const imported = run(["import", "schema.graphql", "-", "--db", "copy.sqlite"], { input });
    assert.equal(outcome(imported), [0, "", "Imported 50 rows: 50 City.\n"]);
  }));

test("a missing file and CSV of no type are refused", () =>
  inFolder(({ file, run }) => {
    file("schema.graphql", SCHEMA);
    const missing = run(["import", "schema.graphql", "gone.csv"]);
    assert.equal(outcome(missing), [1, "", "Cannot read gone.csv: there is no such file. Check the path.\n"]);
    assert.is(run(["export", "schema.graphql", "--format", "csv"]).status, 2);
  }));

test("the progress bar is drawn on a terminal only, and cleared", async () => {
  async function written(isTTY) {
    let text = "";
    const terminal = { isTTY, write: (part) => (text += part) };
    await withProgressBar(
      terminal,
      () => 0.5,
      async (say) => say("note"),
    );
    return text;
  }
  assert.is(await written(false), "note\n");
  assert.is(await written(true), `\r\x1b[K[${"#".repeat(15)}${".".repeat(15)}] 50%\r\x1b[Knote\n\r\x1b[K`);
});

test("export refuses a database that does not exist, and makes none", () =>
  inFolder(({ path, file, run }) => {
    file("cups.graphql", "type Cup { id: Int! }");
    assert.equal(outcome(run(["export", "cups.graphql", "--db", "cusp.sqlite"])), [
      1,
      "",
      "cusp.sqlite: There is no such database. Check the path.\n",
    ]);
    assert.equal(readdirSync(path), ["cups.graphql"]);
  }));

test.run();
