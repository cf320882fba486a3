import { createHash } from "node:crypto";
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { BatchHttpLink } from "@apollo/client/link/batch-http";
import { PersistedQueryLink } from "@apollo/client/link/persisted-queries";
import { Client, fetchExchange } from "@urql/core";
import { persistedExchange } from "@urql/exchange-persisted";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../../support/cli.js";
import { eventually, openSocket } from "../../support/live.js";
import { withServer } from "../../support/listen.js";
import { rejection } from "../../support/rejection.js";

const SCHEMA = "type Note { id: ID!  text: String }";
const rows = { Note: [{ id: "a", text: "Milk" }] };
const READ = "query Notes { readNote { id } }";
const NOTES = { data: { readNote: [{ id: "a" }] } };

const sha256 = (text) => createHash("sha256").update(text).digest("hex");
const hashed = (sha256Hash) => ({ persistedQuery: { version: 1, sha256Hash } });
const codeOf = ({ errors }) => errors?.[0].extensions.code;

function counting() {
  const sent = [];
  const counted = (url, init) => {
    sent.push(`${init.method} ${/readNote/.test(`${url}${init.body}`) ? "text" : "hash"}`);
    return fetch(url, init);
  };
  return { sent, fetch: counted };
}

test("Apollo Client and urql send an operation's text once, and then only its hash", () =>
  withServer(SCHEMA, { rows }, async ({ url }) => {
    const apollo = counting();
    const link = new PersistedQueryLink({ sha256, useGETForHashedQueries: true }).concat(
      new HttpLink({ uri: url, fetch: apollo.fetch }),
    );
    const client = new ApolloClient({ link, cache: new InMemoryCache() });
    const urql = counting();
    const other = new Client({ url, fetch: urql.fetch, exchanges: [persistedExchange(), fetchExchange] });

    for (let round = 0; round < 2; round++) {
      assert.is((await client.query({ query: gql(READ), fetchPolicy: "no-cache" })).data.readNote[0].id, "a");
      assert.equal((await other.query("{ readNote { text } }", {})).data, { readNote: [{ text: "Milk" }] });
    }
    assert.equal(apollo.sent, ["GET hash", "POST text", "GET hash"]);
    assert.equal(
      urql.sent.map((each) => each.split(" ")[1]),
      ["hash", "text", "hash"],
    );
  }));

test("a hash cannot be given another text, and a mutation's hash cannot be run by GET", () =>
  withServer(SCHEMA, { rows }, async ({ url, post }) => {
    assert.is(
      codeOf(await post({ query: "{ __typename }", extensions: hashed(sha256(READ)) })),
      "BAD_USER_INPUT",
    );
    assert.is(codeOf(await post({ extensions: hashed(sha256(READ)) })), "PERSISTED_QUERY_NOT_FOUND");
    assert.is(codeOf(await post({ extensions: { persistedQuery: { version: 2 } } })), "BAD_USER_INPUT");

    const query = "mutation { createNote(input: {}) { text } }";
    await post({ query, extensions: hashed(sha256(query)) });
    assert.is((await fetch(`${url}?extensions=${JSON.stringify(hashed(sha256(query)))}`)).status, 405);
  }));

test("Apollo Client's batches are answered in one request, also by hash", () =>
  withServer(SCHEMA, { rows }, async ({ url }) => {
    const { sent, fetch } = counting();
    const link = new PersistedQueryLink({ sha256 }).concat(
      new BatchHttpLink({ uri: url, fetch, batchMax: 2, batchInterval: 500 }),
    );
    const client = new ApolloClient({ link, cache: new InMemoryCache() });
    const results = await Promise.all(
      ["id", "text"].map((field) =>
        client.query({ query: gql(`{ readNote { ${field} } }`), fetchPolicy: "no-cache" }),
      ),
    );
    assert.equal(
      results.map(
        ({
          data: {
            readNote: [{ id, text }],
          },
        }) => id ?? text,
      ),
      ["a", "Milk"],
    );
    assert.equal(sent, ["POST hash", "POST text"]);
  }));

test("a batch runs in order, and each operation fails alone and counts towards the rate", () =>
  withServer(SCHEMA, { rateLimit: "6/h" }, async ({ post }) => {
    const create = { query: 'mutation { createNote(input: { id: "a" }) { id } }' };
    assert.is(codeOf(await post([create, 7])), "BAD_USER_INPUT");
    assert.is(codeOf(await post(Array(101).fill(create))), "LIMIT_EXCEEDED");
    const results = await post([create, create, { query: "{ no }" }, { query: READ }, { query: READ }]);
    assert.equal(results.map(codeOf), [
      undefined,
      "UNIQUE_VIOLATION",
      "GRAPHQL_VALIDATION_FAILED",
      undefined,
      "LIMIT_EXCEEDED",
    ]);
    assert.equal(results[3], NOTES);
  }));

test("a batch starts no more operations once its results are past the limit on a response", () =>
  withServer(SCHEMA, { rows, maxResponse: 50 }, async ({ post }) => {
    assert.equal((await post(Array(3).fill({ query: READ }))).map(codeOf), [
      undefined,
      undefined,
      "LIMIT_EXCEEDED",
    ]);
  }));

test("--operations serves what it lists, by id or by text, in each format", () =>
  inFolder(async ({ file }) => {
    const manifest = {
      format: "apollo-persisted-query-manifest",
      version: 1,
      operations: [{ id: "one", body: READ }],
    };
    for (const text of [JSON.stringify(manifest), `\uFEFF${JSON.stringify({ one: READ })}`]) {
      await withServer(
        SCHEMA,
        { rows, listen: { operations: file("list.json", text) } },
        async ({ post }) => {
          for (const body of [
            { extensions: hashed("one") },
            { documentId: "one" },
            { doc_id: "one", query: null },
            { query: READ },
          ])
            assert.equal(await post(body), NOTES);
          assert.is(codeOf(await post({ documentId: "two" })), "PERSISTED_QUERY_NOT_FOUND");
        },
      );
    }
  }));

test("--operations refuses all else, by every transport", () =>
  inFolder(async ({ file, serve }) => {
    const list = file(
      "list.graphql",
      "query A { readNote { ...F } } fragment F on Note { id } query B { __typename }",
    );
    const { url, post } = await serve([file("a.graphql", SCHEMA), "--operations", list]);
    assert.equal(
      await post("fragment F on Note { id __typename }\nquery A { readNote { ...F __typename } }"),
      { data: { readNote: [] } },
    );

    const query = "query A { readNote { ...F } } fragment F on Note { text }";
    for (const text of [
      query,
      "query B { __typename } query C { readNote { id } }",
      "query B { __typename } fragment G on Note { tex }",
      "{ __schema { types { name } } }",
      "{",
    ])
      assert.is(codeOf(await post(text)), "FORBIDDEN", text);
    const send = (body, accept = "*/*") =>
      fetch(url, {
        method: "POST",
        headers: { "content-type": "application/json", accept },
        body: JSON.stringify(body),
      });
    for (const response of [
      await send([{ query }]),
      await send({ query }, "text/event-stream"),
      await send({ query, extensions: hashed(sha256(query)) }),
      await fetch(`${url}?query=${encodeURIComponent(query)}`),
    ])
      assert.match(await response.text(), '"FORBIDDEN"');
    assert.is((await fetch(new URL("/_studio/studio/seed", url), { method: "POST" })).status, 404);

    const socket = await openSocket(url);
    socket.send({ id: "1", type: "subscribe", payload: { query } });
    await eventually(() => socket.messages[0]?.payload[0].extensions.code, "FORBIDDEN");
  }));

test("a list that cannot be read says why", () =>
  inFolder(async ({ file }) => {
    for (const [text, message] of [
      ['{"a": "query {"}', /cannot read "a" in .*Syntax Error/],
      ['{"a": 1}', /must be an object of ids/],
      ["{}", /lists no operations/],
    ]) {
      const error = await rejection(
        withServer(SCHEMA, { listen: { operations: file("list", text) } }, () => {}),
      );
      assert.match(error.message, message);
    }
  }));

test.run();
