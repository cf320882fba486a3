import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { codegen } from "@graphql-codegen/core";
import * as operationsPlugin from "@graphql-codegen/typescript-operations";
import * as typescriptPlugin from "@graphql-codegen/typescript";
import { buildSchema, parse, validateSchema } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../../../support/cli.js";
import { withEngine } from "../../../support/engine.js";
import { typeErrors } from "./type-errors.js";

const schema = `
  directive @cost(points: Int!) on OBJECT | FIELD_DEFINITION | ENUM_VALUE | ARGUMENT_DEFINITION
  enum Mood { CALM  WILD @cost(points: 3) }
  interface Work { id: ID!  title: String! }
  "Ends a comment early: */ and \`more\`"
  type Song implements Work @cost(points: 1) {
    id: ID!  title: String! @unique  mood: Mood  price: Decimal  released: DateTime  extra: JSON  tags: [String]
    plays: Int @cost(points: 2) @deprecated(reason: "Not counted.")
    record: Record
  }
  type Record implements Work { id: ID!  title: String!  songs: [Song!]! }
  type string { id: ID! }
  type Date { id: ID! }
  type Query { top(count: Int! @cost(points: 4)): [Song!] @cost(points: 5) }`;

const generated =
  (use, flags = []) =>
  () =>
    inFolder((folder) => {
      folder.file("package.json", '{ "type": "module" }');
      const { status, stderr } = folder.run([
        "generate",
        folder.file("music.graphql", schema),
        "--out",
        "api",
        ...flags,
      ]);
      assert.is(status, 0, stderr);
      return use(folder, (name) => readFileSync(join(folder.path, "api", name), "utf8"));
    });

test(
  "the generated SDL is valid and keeps the schema's own directives, and the declarations complete the source",
  generated(({ path }, read) => {
    assert.equal(readdirSync(join(path, "api")).sort(), [
      "client.ts",
      "directives-generated.graphql",
      "hook-types.ts",
      "schema-generated.graphql",
      "types.ts",
    ]);
    const sdl = read("schema-generated.graphql");
    assert.equal(validateSchema(buildSchema(sdl)), []);
    assert.equal(
      sdl.match(/@cost\(points: \d\)/g).sort(),
      [1, 2, 3, 4, 5].map((points) => `@cost(points: ${points})`),
    );
    assert.match(sdl, 'plays: Int @deprecated(reason: "Not counted.") @cost(points: 2)');
    assert.not.match(sdl, "@unique");
    assert.equal(validateSchema(buildSchema(read("directives-generated.graphql") + schema)), []);
  }),
);

const PROGRAM = `
  import { createClient, OperationError, type ClientOptions } from "./api/client.ts";
  import type { CreateSongInput, Mood } from "./api/types.ts";

  type Same<A, B> = [A] extends [B] ? ([B] extends [A] ? (0 extends 1 & B ? false : true) : false) : false;
  const is = <Expected>() => <Actual>(value: Actual, _same: Same<Expected, Actual>) => value;

  export async function main(options: ClientOptions) {
    const client = createClient(options);
    const song: CreateSongInput = { id: "s1", title: 'a "b"', mood: "CALM", price: 0.5, released: new Date(0), extra: { any: [1] } };
    const created = await client.mutation({
      createRecord: { $: { input: { id: "r1", title: "R", songs: { create: [song] } } }, songs: { price: true, released: true, tags: true } },
    });
    is<{ createRecord: { songs: { price: string | null; released: string | null; tags: (string | null)[] | null }[] }[] }>()(created, true);

    const read = await client.query({
      "first: getSong": { $: { id: "s1" }, "name: title": true, mood: true, record: { id: true } },
      aggregateSong: { $: { input: { or: [{ mood: { in: ["CALM"] } }] } }, count: true },
      readWork: { title: true, $on: { Song: { mood: true } } },
    });
    is<{
      first: { name: string; mood: Mood | null; record: { id: string } | null } | null;
      aggregateSong: { count: number };
      readWork: ({ __typename: "Song"; title: string; mood: Mood | null } | { __typename: "Record"; title: string })[];
    }>()(read, true);

    const counts: number[] = [];
    for await (const { aggregateSong } of client.subscription({ aggregateSong: { count: true } })) {
      if (counts.push(aggregateSong.count) === 2) break;
      await client.mutation({ createSong: { $: { input: { title: "next" } }, id: true } });
    }
    const code = await client.mutation({ createSong: { $: { input: song }, id: true } }).catch((error: OperationError) => error.code);
    return { created, read, counts, code };
  }

  export async function mistakes(client = createClient()) {
    // @ts-expect-error A field that was not selected.
    (await client.query({ readSong: { id: true } })).readSong[0]!.title;
    // @ts-expect-error A field that does not exist, beside one that does.
    await client.query({ readSong: { id: true, titel: true } });
    // @ts-expect-error The same, under an alias.
    await client.query({ readSong: { id: true, "name: titel": true } });
    // @ts-expect-error An operator that does not exist, beside one that does.
    await client.query({ readSong: { $: { input: { or: [{ title: { eq: "a", equals: "a" } }] } }, id: true } });
    // @ts-expect-error A value of the wrong type.
    await client.query({ readSong: { $: { input: { mood: { eq: "SAD" } } }, id: true } });
    // @ts-expect-error A required argument that is missing.
    await client.query({ top: { id: true } });
    // @ts-expect-error An object without a selection.
    await client.query({ readSong: true });
  }`;

test(
  "the client's results have the types of what was selected, and those values",
  generated(async ({ file }) => {
    const program = file("program.ts", PROGRAM);
    assert.equal(typeErrors(program), []);

    const { main } = await import(pathToFileURL(program));
    assert.equal(await withEngine(schema, {}, ({ engine }) => main({ fetch: engine.fetch })), {
      created: {
        createRecord: [{ songs: [{ price: "0.5", released: "1970-01-01T00:00:00.000Z", tags: null }] }],
      },
      read: {
        first: { name: 'a "b"', mood: "CALM", record: { id: "r1" } },
        aggregateSong: { count: 1 },
        readWork: [
          { __typename: "Record", title: "R" },
          { __typename: "Song", title: 'a "b"', mood: "CALM" },
        ],
      },
      counts: [1, 2],
      code: "UNIQUE_VIOLATION",
    });
  }),
);

test(
  "GraphQL Code Generator makes types from the SDL that compile, as does the client of a read-only API",
  generated(
    async ({ file, path }, read) => {
      const generate = (plugin, documents) =>
        codegen({
          filename: "out.ts",
          schema: parse(read("schema-generated.graphql")),
          documents,
          config: { enumsAsTypes: true },
          plugins: [{ plugin: {} }],
          pluginMap: { plugin },
        });
      const document = parse(
        "query Calm($input: ReadSongInput) { readSong(input: $input) { title record { id } } }",
      );
      const use = `
      export const result: CalmQuery = { readSong: [{ title: "a", record: null }] };
      // @ts-expect-error The title is text.
      export const wrong: CalmQuery = { readSong: [{ title: 1, record: null }] };
      export const variables: CalmQueryVariables = { input: { mood: { eq: "CALM" } } };`;
      const files = [
        file("schema-types.ts", await generate(typescriptPlugin, [])),
        file(
          "operations.ts",
          (await generate(operationsPlugin, [{ location: "calm.graphql", document }])) + use,
        ),
      ];
      assert.equal(typeErrors(...files, join(path, "api/client.ts")), []);
    },
    ["--read-only"],
  ),
);

test("a database stands for its schema, as in the other commands", () =>
  inFolder(({ path, file, run }) => {
    file("cups.graphql", "type Cup { id: Int! }");
    run(["migrate", "cups.graphql"]);
    const types = (source) => {
      assert.is(run(["generate", source, "--out", "out"]).status, 0);
      return readFileSync(join(path, "out/types.ts"), "utf8");
    };
    assert.fixture(types("cups.sqlite"), types("cups.graphql"));
  }));

test.run();
