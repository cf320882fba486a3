import { ApolloGateway, IntrospectAndCompose, RemoteGraphQLDataSource } from "@apollo/gateway";
import { ApolloServer } from "@apollo/server";
import { buildClientSchema, getIntrospectionQuery, validateSchema } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../../support/cli.js";
import { withEngine } from "../../support/engine.js";

// The gateway would otherwise report its use to its maker.
process.env.APOLLO_TELEMETRY_DISABLED = "true";

const ENTITIES = `query ($rows: [_Any!]!) {
  _entities(representations: $rows) { __typename ... on Product { name } ... on Stock { count } }
}`;

test("Apollo Gateway composes two served engines, and joins their entities", () =>
  inFolder(async ({ file, serve }) => {
    const subgraphs = {
      catalog: [
        'directive @key(fields: String!) on OBJECT  type Product @key(fields: "id") { id: ID!  name: String! }',
        {
          Product: [
            { id: "p1", name: "saw" },
            { id: "p2", name: "nail" },
          ],
        },
      ],
      reviews: [
        "type Product { id: ID!  reviews: [Review!]! }  type Review { id: Int!  stars: Int!  at: DateTime  product: Product! }",
        {
          Product: [{ id: "p1" }, { id: "p2" }],
          Review: [
            { id: 1, stars: 4, product: "p2" },
            { id: 2, stars: 5, product: "p1" },
          ],
        },
      ],
    };
    const served = await Promise.all(
      Object.entries(subgraphs).map(async ([name, [schema, rows]]) => {
        const files = [file(`${name}.graphql`, schema), "--load", file(`${name}.json`, JSON.stringify(rows))];
        return { name, url: (await serve([...files, "--federation", "--prefix", `${name}_`])).url };
      }),
    );
    const gateway = new ApolloGateway({
      supergraphSdl: new IntrospectAndCompose({ subgraphs: served }),
      buildService: ({ url }) => new RemoteGraphQLDataSource({ url, fetcher: fetch }),
    });
    const server = new ApolloServer({ gateway });
    await server.start();
    try {
      const run = async (query) =>
        JSON.parse(JSON.stringify((await server.executeOperation({ query })).body.singleResult));
      assert.equal(
        await run(
          '{ reviews_readReview { stars product { name } } catalog_getProduct(id: "p2") { reviews_aggregate { count } } }',
        ),
        {
          data: {
            reviews_readReview: [
              { stars: 4, product: { name: "nail" } },
              { stars: 5, product: { name: "saw" } },
            ],
            catalog_getProduct: { reviews_aggregate: { count: 1 } },
          },
        },
      );
      assert.equal(
        await run(
          `mutation { reviews_createReview(input: { stars: 1, product: { connect: "p1" } }) { product { name } } }`,
        ),
        {
          data: { reviews_createReview: [{ product: { name: "saw" } }] },
        },
      );
    } finally {
      await server.stop();
    }
  }));

const schema = `
  type Product @allow(role: "anyone", to: [READ], where: { listed: { eq: true } }) { id: ID!  name: String  listed: Boolean }
  type Stock @allow(role: "anyone", to: [READ]) { product: Product! @id  bin: Int! @id  count: Int }
  type Margin @model(get: false) @allow(role: "staff", to: [READ]) { id: ID! }`;
const rows = {
  Product: [
    { id: "p1", name: "saw", listed: true },
    { id: "p2", name: "prototype" },
  ],
  Stock: [{ product: "p1", bin: 7, count: 3 }],
};

test("entities come back in the order asked, by any key, and under the caller's rules", () =>
  withEngine(schema, { rows, federation: true }, async (api) => {
    const product = (id) => ({ __typename: "Product", id });
    const saw = { __typename: "Product", name: "saw" };
    await api.as(null).is(ENTITIES, [{ __typename: "Stock", count: 3 }, saw, null, null, saw], {
      rows: [
        { __typename: "Stock", product: { id: "p1" }, bin: 7 },
        ...["p1", "p2", "p3", "p1"].map(product),
      ],
    });
    for (const row of [
      { __typename: "Product", name: "made up" },
      { __typename: "Margin", id: "m" },
      { id: "p1" },
      3,
      { __typename: "Stock", bin: 7 },
    ])
      await api.fails(ENTITIES, "BAD_USER_INPUT", { rows: [row] });
  }));

test("the subgraph's SDL has a key for each stored type that the caller can read", () =>
  withEngine(schema, { federation: true }, async (api) => {
    const keys = async (caller) =>
      (await caller.one("{ _service { sdl } }")).sdl.match(/^type \w+.*@key.*\)/gm).sort();
    const open = [
      'type Product implements Node @key(fields: "id")',
      'type Stock implements Node @key(fields: "product { id } bin")',
    ];
    assert.equal(await keys(api.as(null)), open);
    assert.equal(await keys(api), [
      'type Margin implements Node @key(fields: "id", resolvable: false)',
      ...open,
    ]);
    assert.equal(validateSchema(buildClientSchema(await api.data(getIntrospectionQuery()))), []);
  }));

test("a prefix goes before every generated type and root field, and before nothing else", () =>
  withEngine(
    `enum Size { BIG }  type Box { id: ID!  size: Size  packed: DateTime  label: File  inner: [Box!]! }  type Query { own: Int }`,
    { prefix: "Depot" },
    async (api) => {
      const { types } = await api.one("{ __schema { types { name fields { name } } } }");
      const unprefixed = (parts) =>
        parts
          .map(({ name }) => name)
          .filter((name) => !/^(Depot|__)/.test(name))
          .sort();
      assert.equal(unprefixed(types), [
        "Boolean",
        "Box",
        "DateTime",
        "ID",
        "Int",
        "JSON",
        "Mutation",
        "Query",
        "Size",
        "String",
        "Subscription",
      ]);
      const roots = types.filter(({ name }) => ["Query", "Mutation", "Subscription"].includes(name));
      assert.equal(unprefixed(roots.flatMap(({ fields }) => fields)), ["own"]);

      await api.is(
        "mutation ($box: DepotCreateBoxInput) { DepotcreateBox(input: $box) { size } }",
        [{ size: "BIG" }],
        { box: { size: "BIG" } },
      );
      await api.is("{ DepotpageBox { __typename totalCount } }", {
        __typename: "DepotBoxConnection",
        totalCount: 1,
      });
    },
  ));

test.run();
