// Follows docs/deploying.md with the built executable, from `engine init` to a restored backup.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withPage } from "../support/browser.js";
import { inFolder } from "../support/cli.js";

const root = join(import.meta.dirname, "../..");
const page = readFileSync(join(root, "docs/deploying.md"), "utf8");
const block = (language) => new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\`$`, "m").exec(page)[1];

/** The app's folder is removed before it runs, so all that these import must be inside it. */
const HOOKS = `
  import shout from "shout";
  import settings from "./lib/settings.json";
  import { tidy } from "./lib/tidy.ts";
  export default {
    Todo: { beforeCreate: (input) => ({ ...input, title: tidy(input.title) }) },
    routes: { "GET /greeting": () => ({ body: tidy(shout(" " + settings.greeting)) }) },
  };`;

async function whileServing(app, args, cwd, use) {
  // The page's ports and interfaces give way to a free port on loopback.
  const child = spawn(app, [...args, "--port", "0", "--host", "127.0.0.1"], {
    cwd,
    env: {},
    stdio: ["ignore", "pipe", "inherit"],
  });
  const closed = once(child, "close");
  try {
    const [line] = await Promise.race([once(child.stdout, "data"), closed]);
    await use(/http:\S+/.exec(line)[0]);
  } finally {
    child.kill();
  }
  assert.equal(await closed, [0, null]);
}

test("init's app is built into one file, which runs as the service and the container run it", () =>
  inFolder(async ({ path, file }) => {
    const engine = (...args) => spawnSync(join(root, "dist/engine"), args, { cwd: path, encoding: "utf8" });
    const [init, build] = block("sh")
      .trim()
      .split("\n")
      .map((line) => line.split(/ +#/)[0].split(" ").slice(1));
    assert.is(engine(...init).status, 0);
    assert.match(
      engine(...init).stderr,
      /^Nothing was written, since that would replace shop.schema\.graphql/,
    );
    file("shop/public/.env", "secret");
    file("shop/public/queries.graphql", "{ readTodo { id } }");
    file("shop/hooks.js", HOOKS);
    file("shop/lib/tidy.ts", "export const tidy = (text: string): string => text.trim();");
    file("shop/lib/settings.json", `{ "greeting": "héllo" }`);
    file("shop/node_modules/shout/package.json", `{ "name": "shout", "main": "shout.js" }`);
    file("shop/node_modules/shout/shout.js", "module.exports = (text) => text.toUpperCase();");
    assert.is(engine(...build).stderr, "Built shop/dist/shop\n");

    const app = join(path, "app");
    renameSync(join(path, "shop/dist/shop"), app);
    rmSync(join(path, "shop"), { recursive: true });
    const [state, volume] = ["state", "volume"].map((name) =>
      mkdirSync(join(path, name), { recursive: true }),
    );

    const service = /^ExecStart=\S+ (.*)/m.exec(block("ini"))[1].split(" ");
    await whileServing(app, service, state, async (url) => {
      const host = /server_name (\S+);/.exec(block("nginx"))[1];
      const proxied = { host, origin: `https://${host}`, "x-forwarded-for": "192.0.2.1" };
      const [response] = await once(get(new URL("/notes/7", url), { headers: proxied }), "response");
      assert.equal(
        [response.resume().statusCode, response.headers["content-type"]],
        [200, "text/html; charset=utf-8"],
      );
      assert.is(await (await fetch(new URL("/greeting", url))).text(), "HÉLLO");
      assert.is((await fetch(new URL("/.env", url))).status, 404);

      await withPage(async (tab) => {
        await tab.goto(new URL("/", url).href);
        await tab.getByLabel("A new task").fill("  Water <b>");
        await tab.getByRole("button", { name: "Add" }).click();
        await tab.getByLabel("Water <b>").check();
        await tab.getByRole("link", { name: "Open the studio" }).click();
        await tab.locator('a[href*="/_studio/#/data/Todo"]').first().click();
        await tab.getByText("Water <b>").waitFor();
      });
    });

    const [backup] = readdirSync(join(state, "backups"));
    copyFileSync(join(state, "backups", backup), join(volume, "shop.sqlite"));
    const container = JSON.parse(/^CMD (.*)/m.exec(block("dockerfile"))[1]);
    await whileServing(app, container, volume, async (url) => {
      const { data } = await (await fetch(`${url}?query={readTodo{id}}`)).json();
      const original = spawnSync(app, ["query", "{ readTodo { id } }"], { cwd: state, env: {} });
      assert.equal(data.readTodo[0], JSON.parse(original.stdout).data.readTodo[0]);
    });
  }));

test.run();
