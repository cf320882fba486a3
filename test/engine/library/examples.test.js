import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../../support/cli.js";

const SOURCES = {
  sdlite: "../../../engine/index.ts",
  "sdlite/port": "../../../engine/library/port/index.ts",
};

// A page's JavaScript blocks are one program, and the comment after each console.log is what it prints.
for (const page of [
  "library",
  "fixtures",
  "desktop",
  "encryption",
  "guides/desktop-app",
  "guides/fixtures",
]) {
  test(`the examples of docs/${page}.md print what they say`, () =>
    inFolder(({ path, file }) => {
      const text = readFileSync(new URL(`../../../docs/${page}.md`, import.meta.url), "utf8");
      const program = Array.from(text.matchAll(/^```js\n(.*?)^```/gms), ([, block]) => block)
        .join("\n")
        .replace(
          /^(import .* from )"(.*)"/gm,
          (_, start, name) => start + JSON.stringify(import.meta.resolve(SOURCES[name] ?? name)),
        );
      const expected = Array.from(program.matchAll(/console\.log\(.*; \/\/ (.*)/g), ([, line]) => line);
      const printed = execFileSync(process.execPath, [file("page.mjs", program)], {
        cwd: path,
        encoding: "utf8",
      });
      assert.equal(printed.trimEnd().split("\n"), expected);
    }));
}

test.run();
