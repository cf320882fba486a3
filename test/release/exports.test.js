import { join } from "node:path";
import ts from "typescript";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../engine/index.ts";
import packageJson from "../../package.json" with { type: "json" };
import { missing, pinned } from "./pinned.js";

const released = JSON.parse(pinned("release-1/exports.json"));
const schema = "type Note { id: ID! }";

/** The names, of types too, that the source behind an entry's declarations exports. */
function exportsOf(entry) {
  const source = entry.import.types.replace("./dist/package/types/", "").replace(/\.d\.ts$/, ".ts");
  const path = join(import.meta.dirname, "../..", source);
  const program = ts.createProgram([path], { noResolve: true, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  return checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)))
    .map(({ name }) => name);
}

for (const [path, { conditions, names }] of Object.entries(released.entries)) {
  test(`the entry ${path} exports what it did in the release, in the same ways`, () => {
    const entry = packageJson.exports[path];
    const offered = conditions.filter((condition) =>
      condition.split(".").reduce((at, key) => at?.[key], entry),
    );
    assert.equal(offered, conditions);
    assert.equal(missing(names, exportsOf(entry)), []);
  });
}

test("the package has the release's commands", () => {
  assert.equal(missing(released.bin, Object.keys(packageJson.bin)), []);
});

test("an engine has the release's members", async () => {
  await using engine = await openEngine({ schema });
  assert.equal(missing(released.members, Object.keys(engine)), []);
});

test("openEngine knows the release's options", async () => {
  // The value suits no option, so each refusal says whether the name or only the value is wrong.
  const isKnown = (name) =>
    openEngine({ schema, [name]: Symbol() }).catch(({ message }) => !/no option/.test(message));
  for (const name of released.options) assert.is(await isKnown(name), true, name);
  assert.is(await isKnown("unheardOf"), false);
});

test.run();
