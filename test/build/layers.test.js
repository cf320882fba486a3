import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../support/cli.js";

const root = join(import.meta.dirname, "../..");

/** The names of the rules that some files break. */
function brokenBy(files) {
  return inFolder(({ path, file }) => {
    for (const [name, text] of Object.entries(files)) file(name, text);
    const flags = ["--config", join(root, ".dependency-cruiser.js"), "--no-cache", "engine"];
    const program = join(root, "node_modules/.bin/depcruise");
    const { status, stdout } = spawnSync(process.execPath, [program, ...flags], {
      cwd: path,
      encoding: "utf8",
    });
    const rules = [...new Set(stdout.match(/(?<=error )[\w-]+(?=:)/g))];
    assert.is(status === 0, rules.length === 0, stdout);
    return rules;
  });
}

const TYPE = "export type T = 1;";

for (const [what, files, rules] of [
  [
    "an import that points down",
    { "engine/sql/a.ts": `import "../plan/b.ts";`, "engine/plan/b.ts": TYPE },
    [],
  ],
  [
    "an import of a type that points up",
    { "engine/plan/a.ts": `import type { T } from "../sql/b.ts";`, "engine/sql/b.ts": TYPE },
    ["imports-point-down"],
  ],
  [
    "an import() of one database by the other",
    { "engine/store/sqlite/a.ts": `import("../postgres/b.ts");`, "engine/store/postgres/b.ts": TYPE },
    ["imports-point-down"],
  ],
  [
    "an import from inside the store",
    { "engine/cli/a.ts": `import "../store/sqlite/b.ts";`, "engine/store/sqlite/b.ts": TYPE },
    ["store-has-one-door"],
  ],
  ["a cycle", { "engine/api/a.ts": `import "./b.ts";`, "engine/api/b.ts": `import "./a.ts";` }, ["no-cycle"]],
  [
    "a folder that is in no layer",
    { "engine/cli/a.ts": `import "../new/b.ts";`, "engine/new/b.ts": TYPE },
    ["give-it-a-layer"],
  ],
]) {
  test(`the import rules ${rules.length > 0 ? "refuse" : "allow"} ${what}`, async () => {
    assert.equal(await brokenBy(files), rules);
  });
}

test.run();
