import { parse, Source, validate } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { buildApi } from "../../../../engine/api/api.ts";
import { isPlainlyValid } from "../../../../engine/execute/document/plainly-valid.ts";
import { compileSchema } from "../../../../schema/index.ts";
import { forManySeeds } from "../property/chance.js";

const SCHEMA = `
  enum Mood { GLAD SAD }
  union Thing = Note | Writer
  type Writer { id: ID!  name: String!  notes: [Note!]! }
  type Note { id: ID!  rank: Int  mood: Mood  meta: JSON  at: DateTime  tags: [String!]  writer: Writer  about: Thing }`;
const VALID = [
  '{ getNote ( id : "a" ) { id __typename writer { name } } }',
  "query Q ( $n : Int , $id : ID ! ) { a : getNote ( id : $id ) { id } b : readNote ( limit : $n ) { rank } }",
  '{ readNote ( input : { rank : { in : [ 1 2 ] } or : { mood : { eq : GLAD } } at : { gt : "2024-01-01T00:00:00Z" } } ) { id } }',
  'mutation ( $tags : [ String ! ] ) { createNote ( input : { tags : $tags meta : 1 rank : null writer : { create : { name : "n" } } } ) { id } }',
];
const tokensOf = (text) => text.split(" ");
const ODD = tokensOf(
  'subscription constructor __proto__ __schema 1.5 3000000000 true $other Note Nope @skip ...F {a:1,a:1} [null] [$n] {id} about{id} about{__typename} (limit:1) (id:"a",id:"a") =1',
);

test("a document that is taken as valid in one walk is valid by all of graphql-js's rules", async () => {
  const { schema, lazySchema } = buildApi(compileSchema([new Source(SCHEMA)]).model);
  for (const text of VALID) assert.ok(isPlainlyValid(lazySchema, parse(text)), text);

  const words = [...VALID.flatMap(tokensOf).filter((token) => /\w/.test(token)), ...ODD, "!"];
  const counts = { taken: 0, left: 0 };
  await forManySeeds(4000, ({ below, pick }) => {
    const tokens = tokensOf(pick(VALID));
    const at = below(tokens.length);
    tokens.splice(
      at,
      pick([0, 1, 1, 3]),
      ...pick([[], [pick(words)], [pick(words)], tokens.slice(at, at + 3)]),
    );
    let document;
    try {
      document = parse(tokens.join(" "));
    } catch {
      return;
    }
    if (!isPlainlyValid(lazySchema, document)) return void counts.left++;
    counts.taken++;
    assert.equal(validate(schema, document).map(String), [], tokens.join(" "));
  });
  assert.ok(counts.taken > 100 && counts.left > 100, JSON.stringify(counts));
});

test.run();
