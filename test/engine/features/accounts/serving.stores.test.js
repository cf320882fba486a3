import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { PASSWORD, visitorOf } from "../../../support/accounts.js";
import { inFolder } from "../../../support/cli.js";
import { store, storeOptions } from "../../../support/engine.js";
import { withServer } from "../../../support/listen.js";
import { eventually, openSocket } from "../../../support/live.js";

const SCHEMA = `
  type Person @accounts @allow(role: "user", to: [READ]) { id: ID!  email: Email!  roles: [String!]! }
  type Note @allow(role: "user", to: [READ]) @allow(role: "editor", to: [ALL]) { id: ID! }`;

/** Two engines on one database. The store in WebAssembly cannot share one, so there they are the same. */
function withTwoServers(use) {
  return inFolder(async ({ path }) => {
    const options = store === "native" ? { db: join(path, "app.sqlite") } : await storeOptions();
    await withServer(SCHEMA, options, (one) =>
      store === "wasm" ? use(one, one) : withServer(SCHEMA, options, (other) => use(one, other)),
    );
  });
}

test("what one engine ends or changes, another refuses at once, subscriptions included", () =>
  withTwoServers(async (one, other) => {
    const ann = await visitorOf(one.engine).signUp("ann@example.com");
    const bob = await visitorOf(one.engine).signUp("bob@example.com");
    const bearer = ({ token }) => ({ authorization: `Bearer ${token}` });
    const annThere = visitorOf(other.engine, bearer(ann));
    const setRoles = (roles) =>
      one.data(`mutation { updatePerson(input: { id: "${ann.account.id}", roles: ${roles} }) { id } }`);
    const write = (id) => annThere.ask(`mutation { createNote(input: { id: "${id}" }) { id } }`);
    async function follow(login) {
      const socket = await openSocket(other.url, bearer(login));
      await socket.subscribe("1", "subscription { createdNote { id } }");
      return socket;
    }

    const bobs = await follow(bob);
    assert.is(await write("a"), "FORBIDDEN");
    await setRoles(`["editor"]`);
    assert.equal(await write("a"), [{ id: "a" }]);
    const asEditor = await follow(ann);
    await setRoles("[]");
    assert.is(await write("b"), "FORBIDDEN");
    assert.equal(await asEditor.closed, [4403, "UNAUTHENTICATED: Your access has changed. Subscribe again."]);

    const anns = await follow(ann);
    await ann.ask("mutation { logOut }");
    assert.is(await annThere.who(), "UNAUTHENTICATED");
    await one.data(`mutation { createNote(input: { id: "c" }) { id } }`);
    assert.equal(await anns.closed, [4403, "UNAUTHENTICATED: The login has ended. Log in again."]);
    assert.equal(anns.results("1"), []);
    // On SQLite only the workers of one server share their events.
    await eventually(() => bobs.results("1").length, store === "native" ? 1 : 2);
    bobs.socket.close();
  }));

test("a cookie is a login for the server's own pages and the listed ones, and for no other", () =>
  withServer(
    SCHEMA,
    { cors: ["https://app.example", "*"], allowHost: ["api.example"] },
    async ({ engine, url, get }) => {
      const page = visitorOf({ fetch }, {}, url);
      const { origin } = new URL(url);
      const logIn = `mutation { logIn(email: "ann@example.com", password: "${PASSWORD}", cookie: true) { token refreshToken account { email } } }`;
      await page.signUp("ann@example.com");
      assert.is(await page.withHeaders({ origin: "https://evil.example" }).ask(logIn), "BAD_USER_INPUT");

      const response = await page.withHeaders({ origin }).send(logIn);
      const [cookie, ...attributes] = response.headers.get("set-cookie").split("; ");
      assert.equal(attributes, ["Path=/", "Max-Age=2592000", "HttpOnly", "SameSite=Strict"]);
      assert.equal((await response.json()).data.logIn, {
        token: null,
        refreshToken: null,
        account: { email: "ann@example.com" },
      });
      assert.is(await page.refresh(cookie.split("=")[1]), "UNAUTHENTICATED");

      const ANN = "ann@example.com";
      const cases = [
        [{ origin }, ANN],
        [{ "sec-fetch-site": "same-origin" }, ANN],
        [{ origin: "https://app.example", "sec-fetch-site": "same-site", cookie: `__Host-${cookie}` }, ANN],
        [{ origin: "https://evil.example" }, null],
        [{ origin: "null" }, null],
        [{ origin: "http://127.0.0.1:1" }, null],
        [{ "sec-fetch-site": "same-site" }, null],
        [{ "sec-fetch-site": "cross-site" }, null],
        [{ "sec-fetch-site": "none" }, null],
        [{ referer: "https://evil.example/page" }, null],
      ];
      for (const [from, expected] of cases) {
        const headers = { cookie: `theme=dark; ${cookie}`, ...from };
        const byGet =
          JSON.parse((await get("/graphql?query={me{email}}", headers)).body).data.me?.email ?? null;
        const socket = await openSocket(url, {}, { headers });
        await socket.subscribe("1", "{ me { email } }");
        await eventually(() => socket.results("1").length, 1);
        socket.socket.close();
        const bySocket = socket.results("1")[0]?.email ?? null;
        assert.equal(
          [await page.withHeaders(headers).who(), byGet, bySocket],
          Array(3).fill(expected),
          JSON.stringify(from),
        );
      }
      const credentials = async (from) =>
        (await get("/graphql", { origin: from }, "OPTIONS")).headers["access-control-allow-credentials"];
      assert.equal(
        [await credentials("https://app.example"), await credentials("https://evil.example")],
        ["true", undefined],
      );

      // Away from the machine itself, a sibling domain could plant a cookie of the plain name.
      const hosted = visitorOf(engine, { host: "api.example" }, "https://api.example/graphql");
      assert.is(await hosted.withHeaders({ cookie }).who(), null);
      const secure = (await hosted.send(logIn)).headers.get("set-cookie");
      assert.match(secure, /^__Host-sdlite-login=[^;]+; Secure; Path=\//);
      assert.is(await hosted.withHeaders({ cookie: secure.split(";")[0] }).who(), ANN);
      const overHttp = { cookie: secure.split(";")[0], origin: "http://api.example" };
      assert.is(await hosted.withHeaders(overHttp).who(), null);
      // So it could where a proxy names this machine as the host.
      assert.is(await page.withHeaders({ cookie, origin: "https://app.example" }).who(), null);

      const renewed = (await page.withHeaders({ cookie }).send(logIn)).headers
        .get("set-cookie")
        .split(";")[0];
      const signedIn = page.withHeaders({ cookie: renewed });
      assert.equal([await page.withHeaders({ cookie }).who(), await signedIn.who()], [null, ANN]);
      assert.is(await page.withHeaders({ cookie: `${renewed}x` }).who(), null);

      // A new password ends a copy of the cookie too, and the caller gets another.
      const changed = await signedIn.send(
        `mutation { changePassword(oldPassword: "${PASSWORD}", newPassword: "another secret") { token } }`,
      );
      const current = page.withHeaders({ cookie: changed.headers.get("set-cookie").split(";")[0] });
      assert.equal(
        [(await changed.json()).data.changePassword, await signedIn.who(), await current.who()],
        [{ token: null }, null, ANN],
      );
      const { token } = (
        await (
          await page.send(logIn.replace("cookie: true", "cookie: false").replace(PASSWORD, "another secret"))
        ).json()
      ).data.logIn;
      const byToken = await page
        .withHeaders({
          cookie: changed.headers.get("set-cookie").split(";")[0],
          authorization: `Bearer ${token}`,
        })
        .send("mutation { logOut }");
      assert.equal(
        [await byToken.json(), byToken.headers.get("set-cookie"), await current.who()],
        [{ data: { logOut: true } }, null, ANN],
      );
      assert.match(
        (await current.send("mutation { logOut }")).headers.get("set-cookie"),
        /^sdlite-login=; .*Max-Age=0/,
      );
      assert.is(await current.who(), null);
    },
  ));

test.run();
