import { test } from "uvu";
import * as assert from "uvu/assert";
import { ENGINE_PATHS } from "../../../../engine/plan/hooks.ts";
import { ROUTES } from "../../../../engine/server/routes/route.ts";
import { withEngine } from "../../../support/engine.js";

const MB = 2 ** 20;
const hooks = `export default {
  routes: {
    "POST /refuse": () => ({ status: 401, headers: { Vary: "Cookie" } }),
    "POST /size": ({ bytes }) => ({ body: [bytes.length, bytes.at(-1)] }),
    "POST /text"(request) {
      const { body } = { ...request };
      request.body = "changed";
      return { body: [body, request.body, request.bytes.length] };
    },
  },
};`;
const options = { hooks, hookMemory: 16 * MB, cors: "https://app.example" };

test("a route's body enters the sandbox only when it is read, and as no more than its bytes", () =>
  withEngine("type A { id: ID! }", options, async ({ engine }) => {
    const post = (path, body) => engine.fetch(path, { method: "POST", body });
    assert.is((await post("/refuse", Buffer.alloc(20 * MB, 255))).status, 401);
    assert.equal(await (await post("/size", Buffer.alloc(4 * MB, 255))).json(), [4 * MB, 255]);
    assert.equal(await (await post("/text", "\uFEFFé\0")).json(), ["\uFEFFé\0", "changed", 6]);
    assert.equal(await (await post("/text", "")).json(), ["", "changed", 0]);
  }));

test("a route's own Vary stays when another origin is allowed", () =>
  withEngine("type A { id: ID! }", options, async ({ engine }) => {
    const { headers } = await engine.fetch("/refuse", { method: "POST", headers: { origin: options.cors } });
    assert.is(headers.get("vary"), "Cookie, Origin");
  }));

test("the paths that hooks cannot take are those of the engine's routes, but for the root", () => {
  const routed = ROUTES.map(({ path }) => path.replace("*", "x")).filter((path) => path !== "/");
  const names = new Set([...routed, ENGINE_PATHS.source].join().match(/\w+/g));
  const candidates = ["/", ...[...names].flatMap((name) => [`/${name}`, `/${name}/x`])];
  assert.equal(candidates.filter((path) => ENGINE_PATHS.test(path)).sort(), routed.sort());
});

test.run();
