import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { readPassword } from "../../../engine/cli/read-password.ts";
import { visitorOf } from "../../support/accounts.js";
import { inFolder } from "../../support/cli.js";
import { withEngine } from "../../support/engine.js";

test("account add makes the first admin, and takes over an account only when told to", () =>
  inFolder(async ({ path, file, run }) => {
    const schema = file(
      "schema.graphql",
      `type Person @accounts(signUp: false, requireVerified: true) @allow(role: "admin", to: [ALL]) {
        id: Int!  email: Email!  name: String!  roles: [String!]! }
      type Tag { id: ID! }`,
    );
    const add = (...flags) => run(["account", "add", "ann@example.com", ...flags]);
    assert.match(add("--role", "admin,editor").stderr, "--role takes one role");
    assert.match(add("--input", `{"email": "bob@example.com"}`).stderr, "Leave the email out");
    const rows = file("rows.json", `{ "Tag": [{ "id": "first" }] }`);
    const { stdout } = add("--role", "admin", "--input", `{"name": "Ann"}`, "--load", rows);
    const [, password] = /^The account of ann@example.com has the key 1\.\nIts password is (\S{24})\n$/.exec(
      stdout,
    );

    await withEngine(
      readFileSync(schema, "utf8"),
      { db: join(path, "schema.sqlite") },
      async ({ engine }) => {
        assert.equal((await engine.execute("{ readTag { id } }")).data, { readTag: [{ id: "first" }] });
        const guest = visitorOf(engine);
        assert.not.ok(engine.schema.getMutationType().getFields().signUp);
        const ann = await guest.logIn("ann@example.com", password);
        assert.equal(await ann.ask("{ me { name roles } }"), { name: "Ann", roles: ["admin"] });

        assert.match(add().stderr, "There is an account for ann@example.com already. Add --reset");
        assert.is(
          add("--reset", "--password-file", file("secret.txt", "\ufeffanother secret\r\n")).status,
          0,
        );
        assert.is(await ann.who(), "UNAUTHENTICATED");
        assert.is(await guest.tries("ann@example.com", "another secret"), "in");
      },
    );
  }));

test("a password file has one line, with no space around it", () =>
  inFolder(({ file }) => {
    const read = (text) => readPassword(file("secret.txt", text));
    assert.is(read("\r\nopen sesame\r\n  \r\n"), "open sesame");
    assert.throws(() => read("ann\nopen sesame\n"), /several lines/);
    assert.throws(() => read("open sesame \n"), /ends with a space/);
  }));

test.run();
