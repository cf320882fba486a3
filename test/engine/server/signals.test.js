import { readdirSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../../support/cli.js";

test("SIGUSR1 opens no debugger, and SIGHUP stops a server in order", () =>
  inFolder(async ({ path, file, serve }) => {
    const server = await serve([file("a.graphql", "type Note { id: Int! }")]);
    server.child.kill("SIGUSR1");
    assert.equal(await server.post("mutation { createNote(input: {}) { id } }"), {
      data: { createNote: [{ id: 1 }] },
    });
    assert.is(await server.stop("SIGHUP"), 0);
    assert.not.match(server.output.stderr, /debugger/i);
    assert.equal(readdirSync(path), ["a.graphql", "a.sqlite"]);
  }));

test.run();
