// Runs the GraphQL examples of the README and of each page under docs/, in order.
// A block of types starts a new engine, a `json rows` block loads rows, and an operation must succeed or give the
// `json` block that follows it. A `json variables` block before an operation gives its variables, and a first line
// such as `# as {"sub": "ann"}` its caller.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { isExecutableDefinitionNode, parse, validate } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../engine/index.ts";

const root = join(import.meta.dirname, "..");
const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"), { recursive: true }).map((name) => join("docs", name)),
]
  .filter((page) => page.endsWith(".md"))
  .map((page) => ({ page, text: readFileSync(join(root, page), "utf8") }));

function blocksOf(text) {
  return [...text.matchAll(/^```(.*)\n([^]*?)^```$/gm)].map(([, info, code]) => ({ info, code }));
}

for (const { page, text } of pages.filter(({ text }) => text.includes("```graphql\n"))) {
  test(`the examples of ${page} do what it says`, async () => {
    const blocks = blocksOf(text);
    let engine;
    try {
      for (const [index, { info, code }] of blocks.entries()) {
        if (info === "json rows") await engine.load(JSON.parse(code));
        if (info !== "graphql") continue;

        const document = parse(code);
        if (!document.definitions.some(isExecutableDefinitionNode)) {
          await engine?.close();
          engine = await openEngine({ schema: code });
        } else if (document.definitions.some(({ operation }) => operation === "subscription")) {
          assert.equal(validate(engine.schema, document), [], code);
        } else {
          const [before, after] = [blocks[index - 1], blocks[index + 1]];
          const claims = /^# as (.*)/.exec(code)?.[1];
          const result = await (claims ? engine.as(JSON.parse(claims)) : engine).execute(
            code,
            before?.info === "json variables" ? JSON.parse(before.code) : undefined,
          );
          if (after?.info === "json")
            assert.equal(comparable(result, JSON.parse(after.code)), JSON.parse(after.code), code);
          else assert.equal(result.errors, undefined, `${code}${JSON.stringify(result.errors)}`);
        }
      }
    } finally {
      await engine?.close();
    }
  });
}

/** A page may leave out where in the document an error lies, and may show `data` alone. */
function comparable(result, shown) {
  if (!("data" in shown) && !("errors" in shown)) return result.errors ? result : result.data;
  const shownParts = (error, index) =>
    Object.fromEntries(Object.keys(shown.errors?.[index] ?? error).map((part) => [part, error[part]]));
  return result.errors ? { ...result, errors: result.errors.map(shownParts) } : result;
}

test("every Prisma example loads", async () => {
  const examples = pages.flatMap(({ text }) => blocksOf(text)).filter(({ info }) => info === "prisma");
  assert.ok(examples.length > 0);
  for (const { code } of examples) {
    const engine = await openEngine({ schema: code });
    await engine.close();
    assert.equal(engine.warnings, []);
  }
});

test("every link between pages leads to a file", () => {
  const broken = pages.flatMap(({ page, text }) =>
    [...text.matchAll(/\]\((?!https?:|#)([^)#\s]+)/g)]
      .filter(([, target]) => !existsSync(join(root, dirname(page), target)))
      .map(([, target]) => `${page}: ${target}`),
  );
  assert.equal(broken, []);
});

test.run();
