import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile } from "../../../../engine/execute/context/runtime.ts";
import { printHooks } from "../../../../engine/features/generate/print-hooks.ts";
import { printTypes } from "../../../../engine/features/generate/print-types.ts";
import { loadSchema } from "../../../../schema/index.ts";
import { inFolder } from "../../../support/cli.js";
import { typeErrors } from "./type-errors.js";

const root = join(import.meta.dirname, "../../../..");

const SCHEMA = `
  scalar Sku
  enum Size { S M }
  type Place @embedded { city: String! }
  type Context { id: Int!  size: Size!  code: String @hidden  place: Place  sku: Sku  parent: Context  scan: File
    label(upper: Boolean! = false): String! @resolver(needs: ["size"]) }
  input Range { from: Int! }
  type Query { find(range: Range!): [Context!]! }
  type Mutation { pay(cents: Int!): Boolean! @action  plain: Int }`;

const HOOKS = `
  import type { Hooks } from "./generated/hook-types.js";
  export default {
    Context: {
      beforeCreate: (input) => ({ ...input, code: input.scan?.name.repeat(input.scan.data.length) ?? null }),
      afterUpdate: (row, ctx) => ctx.log(row.code?.length, ctx.previous.place?.city, row.parent?.toFixed()),
      // @ts-expect-error A row has no such field.
      afterCreate: (row) => row.nothing,
      // @ts-expect-error No effect is for a transaction.
      afterDelete: (_row, ctx) => ctx.fetch("https://example.com"),
      fields: { label: ({ size }, { upper }) => (upper && size === "S" ? "SMALL" : size) },
    },
    Query: { find: ({ range }) => [range.from, { id: 2 }] },
    Mutation: {
      pay: async ({ cents }, ctx) => (await ctx.fetch(new URL("https://example.com"), { body: new URLSearchParams({ cents: cents.toFixed() }) })).ok,
      // @ts-expect-error The field is a number.
      plain: () => "text",
    },
    scalars: { Sku: (value) => value },
    jobs: { tidy: ({ id }, ctx) => ctx.mail({ to: "a@example.com", subject: id + ctx.job.id }) },
    schedules: { "0 3 * * *": "tidy" },
    routes: { "POST /a/:b": async ({ bytes }) => ({ body: await crypto.subtle.digest("SHA-256", bytes) }) },
  } satisfies Hooks;
  // @ts-expect-error The schema has no such type.
  export const other: Hooks = { Other: {} };`;

test("the Hooks type takes the examples and other right hooks under strict tsc, and refuses wrong ones", () =>
  inFolder(async ({ path, file }) => {
    file("package.json", `{ "type": "module" }`);
    file("own/schema.graphql", SCHEMA);
    file("own/hooks.ts", HOOKS);
    file("every/schema.graphql", readFileSync(join(root, "test/fixtures/release-1/schema.graphql")));
    file("every/hooks.ts", `export type { Hooks } from "./generated/hook-types.js";`);
    for (const name of ["accounts", "realworld"])
      cpSync(join(root, "examples", name), join(path, name), { recursive: true });

    const folders = ["own", "every", "accounts", "realworld"].map((name) => join(path, name));
    for (const folder of folders) {
      const { model } = await loadSchema([new Source(readFileSync(join(folder, "schema.graphql"), "utf8"))]);
      const { api } = compile(model, {});
      mkdirSync(join(folder, "generated"), { recursive: true });
      writeFileSync(join(folder, "generated/types.ts"), printTypes(api));
      writeFileSync(join(folder, "generated/hook-types.ts"), printHooks(api));
    }
    assert.equal(typeErrors(...folders.map((folder) => join(folder, "hooks.ts"))), []);
  }));

test.run();
