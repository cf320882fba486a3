import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSchema, DangerousChangeType, findBreakingChanges, findDangerousChanges } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../support/cli.js";
import { pinned } from "./pinned.js";

const released = buildSchema(pinned("release-1/api.graphql"));

function apiOf(schema) {
  return inFolder(({ path, file, run }) => {
    const { status, stderr } = run(["generate", file("schema.graphql", schema), "--out", path]);
    assert.is(status, 0, stderr);
    return buildSchema(readFileSync(join(path, "schema-generated.graphql"), "utf8"));
  });
}

function breaks(api) {
  const changedDefaults = findDangerousChanges(released, api).filter(
    ({ type }) => type === DangerousChangeType.ARG_DEFAULT_VALUE_CHANGE,
  );
  return [...findBreakingChanges(released, api), ...changedDefaults].map(({ description }) => description);
}

test("every operation that was valid against the release's API is valid today", async () => {
  assert.equal(breaks(await apiOf(pinned("release-1/schema.graphql"))), []);
});

test("the comparison notices a field that has gone", async () => {
  const api = await apiOf(pinned("release-1/schema.graphql").replace("licence: String @readOnly", ""));
  assert.match(breaks(api).join("\n"), "Nursery.licence was removed.");
});

test.run();
