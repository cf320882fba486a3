import { globSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { commandReference, REFERENCE } from "../../build/command-reference.ts";
import packageJson from "../../package.json" with { type: "json" };

const root = join(import.meta.dirname, "../..");

test("docs/commands.md is what `npm run docs` writes", async () => {
  assert.fixture(readFileSync(REFERENCE, "utf8"), await commandReference());
});

test("every link in the package's pages leads to a file and a heading that it ships", () => {
  const shipped = ["README.md", "LICENSE", ...packageJson.files].flatMap((entry) =>
    globSync([entry, `${entry}/**`], { cwd: root, exclude: ["dist/**", "**/node_modules"] }),
  );
  const read = (page) => readFileSync(join(root, page), "utf8").replace(/^```[^]*?^```$/gm, "");
  const anchorsOf = (page) =>
    Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\d _-]/gu, "")
        .replaceAll(" ", "-"),
    );
  const pages = shipped.filter((file) => file.endsWith(".md"));
  assert.ok(pages.includes("docs/commands.md"));

  const broken = pages.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)).flatMap(
      ([link, path, anchor]) => {
        const target = path ? join(dirname(page), path).replace(/\/$/, "") : page;
        const found = shipped.includes(target) && (!anchor || anchorsOf(target).includes(anchor));
        return found ? [] : [`${page}: ${link}`];
      },
    ),
  );
  assert.equal(broken, []);
});

test.run();
