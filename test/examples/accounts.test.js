import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../support/cli.js";

const example = (name) => join(import.meta.dirname, "../../examples/accounts", name);

test("people sign up, log in, and reach only their own notes and those that are shared", () =>
  inFolder(async ({ serve }) => {
    const flags = ["--db", "notes.sqlite", "--jwt-secret", "s".repeat(32), "--hook-timeout", "10000"];
    const server = await serve([example("schema.graphql"), "--hooks", example("hooks.ts"), ...flags]);
    /** Gives the value of the root field, or the first error's code and message. */
    const as = (session) => async (operation) => {
      const { data, errors } = await server.post(
        operation,
        {},
        session && { authorization: `Bearer ${session.token}` },
      );
      return errors ? `${errors[0].extensions.code}: ${errors[0].message}` : Object.values(data)[0];
    };
    const visitor = as(undefined);
    const [signUp, createNote] = [
      ...readFileSync(example("README.md"), "utf8").matchAll(/```graphql\n([^`]*)/g),
    ].map(([, code]) => code);
    const logIn = (email, password) =>
      visitor(`mutation { logIn(email: "${email}", password: "${password}") { token userId } }`);

    const { userId } = await visitor(signUp);
    assert.match(await visitor(signUp.replace("ada@", "ADA@")), /^HOOK_FAILED: .*email/);
    assert.match(
      await visitor(signUp.replace("ada@", "cy@").replace("correct horse", "short")),
      /^HOOK_FAILED: .*password/,
    );
    assert.is(
      await logIn("ada@example.com", "wrong horse"),
      "HOOK_FAILED: The email or the password is wrong.",
    );
    const ada = as(await logIn("Ada@example.com", "correct horse"));
    const bo = as(await visitor(signUp.replace("Ada", "Bo").replace("ada@", "bo@")));

    assert.equal(await ada(createNote.replace("USER_ID", userId)), [{ words: 3 }]);
    assert.match(await bo(createNote.replace("USER_ID", userId)), /^FORBIDDEN/);
    assert.equal(await ada("{ me { email notes { text } } }"), {
      email: "ada@example.com",
      notes: [{ text: "Buy more string" }],
    });
    assert.equal(await bo("{ readNote { text } }"), []);

    await ada("mutation { updateManyNote(all: true, set: { shared: true }) { affected } }");
    assert.equal(await bo("{ readNote { author { name } } }"), [{ author: { name: "Ada" } }]);
    assert.match(await bo("{ readNote { author { email } } }"), /^FORBIDDEN/);
    assert.match(await bo("mutation { deleteManyNote(all: true) { affected } }"), /^FORBIDDEN/);
    assert.match(
      await bo(`mutation { updateUser(input: { id: "${userId}", password: "mine from now" }) { id } }`),
      /^FORBIDDEN/,
    );
    assert.match(await visitor("{ readNote { text } }"), /^FORBIDDEN/);
  }));

test.run();
