import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { launchBrowser } from "../../support/browser.js";
import { inFolder } from "../../support/cli.js";
import * as nursery from "./nursery.js";

const PATIENCE_MS = Number(process.env.TEST_PATIENCE_MS ?? 60_000);

/** The tests of the page are one suite, since starting a browser costs more than any of them. */
export const test = suite("the studio's page");

let browser;

test.before(async () => {
  if (!process.env.TEST_ENGINE) {
    const { buildStudio } = await import("../../../build/studio.ts");
    await buildStudio(join(import.meta.dirname, "../../../dist/studio"));
  }
  browser = await launchBrowser();
});
test.after(() => browser?.close());

/**
 * Serves a schema, the nursery by default, and opens the studio at an address. Any console error, and any
 * request to another host, fails the visit, unless `expected` matches it.
 */
export function visit(address, options, use) {
  const { schema = nursery.schema, flags = [], expected = /$^/, browserOptions } = options;
  const rows = options.rows ?? (options.schema ? {} : nursery.rows);

  return inFolder(async (folder) => {
    const files = [
      folder.file("schema.graphql", schema),
      "--load",
      folder.file("rows.json", JSON.stringify(rows)),
    ];
    const server = await folder.serve([...files, "--db", ":memory:", ...flags]);
    const { origin, host } = new URL(server.url);

    const context = await browser.newContext({ viewport: { width: 1400, height: 900 }, ...browserOptions });
    try {
      const troubles = [];
      const noteUrl = (url) => /^(blob|data):/.test(url) || new URL(url).host === host || troubles.push(url);
      context.setDefaultTimeout(PATIENCE_MS);
      context.on("console", (message) => message.type() === "error" && troubles.push(message.text()));
      context.on("weberror", (error) => troubles.push(String(error.error())));
      context.on("request", (request) => noteUrl(request.url()));
      const page = await context.newPage();
      page.on("websocket", (socket) => noteUrl(socket.url()));

      await page.goto(`${origin}/${address}`);
      await use({ page, folder, server, origin, ...readersOf(page, server) });
      assert.equal(
        troubles.filter((trouble) => !expected.test(trouble)),
        [],
      );
    } finally {
      await context.close();
    }
  });
}

function readersOf(page, server) {
  return {
    button: (name) => page.getByRole("button", { name, exact: true }).last(),
    link: (name) => page.getByRole("link", { name, exact: true }).first(),
    input: (name) =>
      page.getByLabel(name, { exact: true }).and(page.locator("input, select, textarea")).last(),
    /** Waits until one column of the table holds these texts. */
    column: (name, texts) => eventually(() => page.evaluate(columnTexts, name), texts),
    /** The value of an operation's only root field, straight from the API. */
    async api(operation, variables) {
      const { data, errors } = await server.post(operation, variables);
      assert.equal(errors, undefined, JSON.stringify(errors));
      return Object.values(data)[0];
    },
  };
}

function columnTexts(name) {
  const header = document.querySelector(`main th:has([aria-label="${name}"])`);
  const rows = [...document.querySelectorAll("main tbody tr")];
  return header && rows.map((row) => row.cells[header.cellIndex].textContent);
}

/** Waits until a reading of the page gives this value. */
export async function eventually(read, expected) {
  const deadline = Date.now() + PATIENCE_MS;
  while (!isDeepStrictEqual(await read(), expected)) {
    if (Date.now() > deadline) return assert.equal(await read(), expected);
    await pause(50);
  }
}

/** Waits until a locator's elements hold these texts. */
export function shows(locator, ...texts) {
  return eventually(() => locator.allTextContents(), texts);
}
