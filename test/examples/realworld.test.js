import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse, print } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../engine/index.ts";
import { inFolder } from "../support/cli.js";
import { eventually } from "../support/live.js";
import { withSmtp } from "../support/smtp.js";

const example = (name) => join(import.meta.dirname, "../../examples/realworld", name);
const read = (name) => readFileSync(example(name), "utf8");

/** The README's operations, by name. */
const shown = Object.fromEntries(
  [...read("README.md").matchAll(/```graphql\n([^`]*)/g)]
    .flatMap(([, code]) => parse(code).definitions)
    .map((definition) => [definition.name.value, print(definition)]),
);

test("people register, publish, follow and comment, and the author gets a mail", () =>
  withSmtp((smtp) =>
    inFolder(async ({ serve }) => {
      const flags = ["--db", "app.sqlite", "--hook-timeout", "30000"];
      const start = (...more) =>
        serve([example("schema.graphql"), "--hooks", example("hooks.ts"), ...flags, ...more]);
      const server = await start("--smtp", smtp.url);
      /** Gives the value of the root field, or the first error's code. */
      async function send(operation, variables, session) {
        const headers = session && { authorization: `Bearer ${session.token}` };
        const { data, errors } = await server.post(
          operation,
          { me: session?.account.id, ...variables },
          headers,
        );
        return errors ? errors[0].extensions.code : Object.values(data)[0];
      }
      const register = (username) =>
        send(shown.Register, { username, email: `${username}@example.com`, password: "correct horse" });
      const logIn = (password) =>
        send(
          `mutation { logIn(email: "bo@example.com", password: "${password}") { token account { id email } } }`,
        );

      const ada = await register("ada");
      assert.is(ada.account.email, "ada@example.com");
      assert.is(await register("ada"), "UNIQUE_VIOLATION");
      await register("bo");
      assert.is(await logIn("wrong horse"), "UNAUTHENTICATED");
      const bo = await logIn("correct horse");
      assert.is(await send("{ readUser { email } }", {}, bo), "FORBIDDEN");

      const avatar = { name: "ada.png", contentType: "image/png", data: btoa("portrait") };
      assert.is(await send(shown.SetAvatar, { avatar, me: ada.account.id }, bo), "FORBIDDEN");
      const [user] = await send(shown.SetAvatar, { avatar }, ada);
      assert.is(await (await fetch(new URL(user.avatar.url, server.url))).text(), "portrait");

      const [{ id: article, slug }] = await send(
        shown.Publish,
        { title: "On Dragons", body: "…", tag: "pets" },
        ada,
      );
      assert.match(slug, /^on-dragons-\w+$/);
      assert.equal(await send(shown.Feed, {}, bo), []);
      assert.equal(await send(shown.Follow, { user: ada.account.id }, bo), [
        { followed: { following: true } },
      ]);
      assert.equal(await send(shown.Favorite, { article }, bo), [{ article: { favorited: true } }]);
      assert.equal(await send(shown.Feed, {}, bo), [
        {
          title: "On Dragons",
          favorited: true,
          favorites_aggregate: { count: 1 },
          tags: [{ name: "pets" }],
          author: { username: "ada" },
        },
      ]);

      assert.is(await send(shown.Comment, { article, body: "Forged", me: ada.account.id }, bo), "FORBIDDEN");
      await send(shown.Comment, { article, body: "To myself" }, ada);
      await send(shown.Comment, { article, body: "Well put." }, bo);
      await eventually(() => smtp.mails.length, 1);

      await send(`mutation { requestPasswordReset(email: "bo@example.com") }`);
      await eventually(() => smtp.mails.length, 2);
      const [, code] = /Subject: RealWorld: Reset your password[^]*^([\w-]{43})$/m.exec(smtp.mails[1].raw);
      assert.is(
        await send(`mutation { resetPassword(code: "${code}", newPassword: "battery staple") }`),
        true,
      );
      assert.is((await logIn("battery staple")).account.id, bo.account.id);
      await eventually(() => smtp.mails.length, 3);
      assert.is(await server.stop(), 0);
      assert.equal(
        smtp.mails.map(({ to }) => to),
        [["ada@example.com"], ["bo@example.com"], ["bo@example.com"]],
      );
      assert.match(smtp.mails[0].raw, /Subject: bo commented on On Dragons\r\n[^]*\r\n\r\nWell put\./);
    }),
  ));

test("at three in the night, the tags that no article uses are dropped", async () => {
  let now = "2030-01-01T02:00:00Z";
  const engine = await openEngine({
    schema: read("schema.graphql"),
    hooks: read("hooks.ts"),
    hooksName: example("hooks.ts"),
    hookTimeout: 30_000,
    now: () => now,
    load: {
      User: [{ id: "ada", username: "ada", email: "ada@example.com" }],
      Tag: [{ name: "used" }, { name: "unused" }],
      Article: [{ slug: "a", title: "A", description: "", body: "", author: "ada", tags: ["used"] }],
    },
  });
  const tags = async () => (
    await engine.runJobs(),
    (await engine.execute("{ readTag { name } }")).data.readTag
  );
  try {
    assert.equal(await tags(), [{ name: "unused" }, { name: "used" }]);
    now = "2030-01-01T03:00:00Z";
    assert.equal(await tags(), [{ name: "used" }]);
  } finally {
    await engine.close();
  }
});

test.run();
