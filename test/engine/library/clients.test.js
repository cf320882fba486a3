import { Socket } from "node:net";
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { cacheExchange, Client, fetchExchange } from "@urql/core";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { onBlog } from "../../support/blog.js";
import { rejection } from "../../support/rejection.js";

const LABEL = gql`
  query ($id: ID) {
    getLabel(id: $id) {
      id
      word
    }
  }
`;
const RENAME = gql`
  mutation ($id: ID!) {
    updateLabel(input: { id: $id, word: "green" }) {
      id
      word
    }
  }
`;
const labelled = (word) => ({ getLabel: { __typename: "Label", id: "l1", word } });

Socket.prototype.connect = () => assert.unreachable("A socket was opened.");

test(
  "Apollo Client reads, writes, updates its cache and gets error codes through engine.fetch",
  onBlog(async ({ engine }) => {
    const client = new ApolloClient({
      link: new HttpLink({ fetch: engine.fetch }),
      cache: new InMemoryCache(),
    });
    const read = { query: LABEL, variables: { id: "l1" } };
    assert.equal((await client.query(read)).data, labelled("red"));
    await client.mutate({ mutation: RENAME, variables: { id: "l1" } });
    assert.equal(client.readQuery(read), labelled("green"));

    const { errors } = await rejection(client.mutate({ mutation: RENAME, variables: { id: "none" } }));
    assert.is(errors[0].extensions.code, "NOT_FOUND");
  }),
);

test(
  "urql reads, writes, subscribes and gets error codes through engine.fetch",
  onBlog(async ({ engine }) => {
    const client = new Client({
      url: "/graphql",
      fetch: engine.fetch,
      fetchSubscriptions: true,
      exchanges: [cacheExchange, fetchExchange],
    });
    assert.equal((await client.query(LABEL, { id: "l1" })).data, labelled("red"));

    const words = [];
    const [first, second] = [Promise.withResolvers(), Promise.withResolvers()];
    const subscription = client
      .subscription(`subscription { getLabel(id: "l1") { word } }`, {})
      .subscribe(({ data }) => [first, second][words.push(data.getLabel.word) - 1]?.resolve());
    await first.promise;
    await client.mutation(RENAME, { id: "l1" });
    await second.promise;
    subscription.unsubscribe();
    assert.equal(words, ["red", "green"]);

    assert.equal((await client.query(LABEL, { id: "l1" })).data, labelled("green"));
    const { error } = await client.mutation(RENAME, { id: "none" });
    assert.is(error.graphQLErrors[0].extensions.code, "NOT_FOUND");
  }),
);

test.run();
