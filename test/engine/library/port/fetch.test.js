import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { Client, fetchExchange } from "@urql/core";
import { createClient as createStreamClient } from "graphql-sse";
import relay from "relay-runtime";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { printClient } from "../../../../engine/features/generate/print-client.ts";
import { signToken } from "../../../../engine/features/auth/sign-token.ts";
import { openEngine } from "../../../../engine/index.ts";
import { connectPort, servePort } from "../../../../engine/library/port/index.ts";
import { inFolder } from "../../../support/cli.js";
import { rejection } from "../../../support/rejection.js";

const OPEN = "type Note { id: ID!  picture: File }";
const OWNED = `type Note @allow(role: "user", to: [ALL], where: { owner: { eq: "$auth.sub" } }) { id: ID!  owner: String }`;
const OWNED_ROWS = { Note: ["ann", "bob"].map((id) => ({ id, owner: id })) };
const LIVE = "subscription { readNote { id } }";
const create = (id) => `mutation { createNote(input: { id: "${id}" }) { id } }`;
const post = (query, headers) => ({
  method: "POST",
  headers: { "content-type": "application/json", ...headers },
  body: JSON.stringify({ query }),
});
const STREAM = post(LIVE, { accept: "text/event-stream" });

async function overPort({ auth, ...options }, use) {
  await using engine = await openEngine({ schema: OPEN, ...options });
  const { port1, port2 } = new MessageChannel();
  const server = servePort(engine, port1, { auth });
  try {
    return await use({ engine, server, fetch: connectPort(port2).fetch });
  } finally {
    port1.close();
  }
}

async function subscriptionsOf(engine) {
  return Number(/^\w*subscriptions\w* (\d+)/m.exec(await (await engine.fetch("/metrics")).text())[1]);
}

test("Apollo writes, and urql uploads and subscribes, over a port", () =>
  overPort({}, async ({ fetch }) => {
    const urql = new Client({ url: "/graphql", fetch, fetchSubscriptions: true, exchanges: [fetchExchange] });
    const seen = [Promise.withResolvers(), Promise.withResolvers()];
    const live = urql
      .subscription(LIVE, {})
      .subscribe(({ data }) => seen[data.readNote.length].resolve(data));
    await seen[0].promise;
    const apollo = new ApolloClient({ link: new HttpLink({ fetch }), cache: new InMemoryCache() });
    await apollo.mutate({ mutation: gql(create("a")) });
    assert.equal(await seen[1].promise, { readNote: [{ id: "a" }] });
    live.unsubscribe();

    const { data, error } = await urql.mutation(
      `mutation ($file: Upload) { createNote(input: { id: "b", picture: $file }) { picture { url } } }`,
      { file: new File([Uint8Array.of(0, 255, 13, 10)], "dot.png", { type: "image/png" }) },
    );
    assert.is(error, undefined);
    const file = await fetch(new Request(`app://notes${data.createNote[0].picture.url}`));
    assert.equal(
      [file.headers.get("content-type"), [...(await file.bytes())]],
      ["image/png", [0, 255, 13, 10]],
    );
  }));

test("Relay's network layer and the generated client work over a port", () =>
  overPort({}, ({ engine, fetch }) =>
    inFolder(async ({ path, file }) => {
      const streams = createStreamClient({ url: "/graphql", fetchFn: fetch });
      const network = relay.Network.create(
        async ({ text }) => (await fetch("/graphql", post(text))).json(),
        ({ text }) => relay.Observable.create((sink) => streams.subscribe({ query: text }, sink)),
      );
      const first = (operationKind, text) => network.execute({ operationKind, text }, {}, {}).toPromise();
      assert.equal(await first("mutation", create("a")), { data: { createNote: [{ id: "a" }] } });
      assert.equal(await first("subscription", LIVE), { data: { readNote: [{ id: "a" }] } });
      streams.dispose();

      file("package.json", `{ "type": "module" }`);
      file("client.ts", printClient(engine.schema));
      const client = (await import(pathToFileURL(join(path, "client.ts")))).createClient({ fetch });
      const live = client.subscription({ readNote: { id: true } });
      await live.next();
      await engine.execute(create("b"));
      assert.equal((await live.next()).value, { readNote: [{ id: "a" }, { id: "b" }] });
      await live.return();
    }),
  ));

test("the host's auth decides who fetches, and without one a token does", async () => {
  const options = { schema: OWNED, load: OWNED_ROWS, jwtSecret: "s".repeat(32) };
  const authorization = `Bearer ${await signToken(options, { sub: "bob", roles: ["user"] })}`;
  const read = (auth, headers) =>
    overPort({ ...options, auth }, async ({ fetch }) => {
      const { data, errors } = await (await fetch("/graphql", post("{ readNote { id } }", headers))).json();
      return data?.readNote?.map(({ id }) => id) ?? errors[0].extensions.code;
    });
  const anonymous = await read(undefined);
  assert.not.match(String(anonymous), /ann|bob/);
  assert.equal(await read(undefined, { authorization }), ["bob"]);
  assert.equal(await read({ sub: "ann", roles: ["user"] }, { authorization }), ["ann"]);
  assert.equal(await read(async () => ({ sub: "ann", roles: ["user"] })), ["ann"]);
  assert.equal(await read(null, { authorization }), anonymous);
  assert.equal(await read(() => undefined, { authorization }), anonymous);
  assert.is(await read(() => Promise.reject(new Error("Sign in."))), "UNAUTHENTICATED");
});

test("engine.as(claims).fetch is that caller's, and the authenticate hook is not asked about the host's claims", async () => {
  const hooks = { authenticate: () => Promise.reject(new Error("Shut out.")) };
  await using engine = await openEngine({
    schema: OWNED,
    load: OWNED_ROWS,
    hooks,
    jwtSecret: "s".repeat(32),
  });
  const { body } = await engine.as({ sub: "ann" }).fetch("/graphql", STREAM);
  let text = "";
  for await (const chunk of body.pipeThrough(new TextDecoderStream())) {
    if (!text) await engine.execute(`mutation { createNote(input: { id: "new", owner: "ann" }) { id } }`);
    if ((text += chunk).includes('"new"')) break;
  }
  assert.match(text, '{"readNote":[{"id":"ann"},{"id":"new"}]}');
});

test("an abort ends the subscription in the engine, and a closed port fails the stream and later requests", () =>
  overPort({}, async ({ engine, server, fetch }) => {
    const controller = new AbortController();
    const aborted = await fetch("/graphql", { ...STREAM, signal: controller.signal });
    assert.is(await subscriptionsOf(engine), 1);
    controller.abort();
    assert.is((await rejection(aborted.text())).name, "AbortError");
    while ((await subscriptionsOf(engine)) > 0) await new Promise(setImmediate);

    const cut = await fetch("/graphql", STREAM);
    server.close();
    assert.is((await rejection(cut.text())).message, "The connection to the engine was lost.");
    assert.is((await fetch("/graphql", post(create("a")))).status, 503);
  }));

test("engine.fetch takes its own origin under a custom scheme, and no other", () =>
  overPort({}, async ({ engine }) => {
    const from = async (origin) =>
      (await engine.fetch("app://notes/graphql", post("{ __typename }", { origin }))).status;
    assert.equal(await Promise.all(["app://notes", "app://other", "null"].map(from)), [200, 403, 403]);
  }));

test.run();
