import { test } from "uvu";
import * as assert from "uvu/assert";
import { mayWrite } from "../../../../engine/library/tabs/may-write.ts";

const NONE = { actions: [], routes: [] };
const SOME = { actions: ["charge"], routes: ["GET /visit/:page", "POST /search", "GET /:folder/logo"] };

const execute = (operation, options) => ({ sdlite: "execute", request: { operation, options } });
const fetch = (method, path, body) => ({
  sdlite: "fetch",
  request: {
    method,
    url: `app://notes${path}`,
    body: body && new TextEncoder().encode(JSON.stringify(body)),
  },
});
const BOTH = "query A { a } mutation B { b }";

test("a request counts as a write if a mutation, an action or a route may answer it", () => {
  // Each with the answer for hooks that have no actions or routes, and for those that have.
  for (const [start, ...expected] of [
    [execute("{ a }"), false, false],
    [execute("subscription { a { charge } }"), false, false],
    [execute(BOTH, { operationName: "A" }), false, false],
    [execute(BOTH, { operationName: "B" }), true, true],
    [execute("{ ...F } fragment F on Query { paid: charge }"), false, true],
    [fetch("GET", "/graphql?query={a}"), false, false],
    [fetch("GET", "/api?query={a}&query={charge}"), false, true],
    [fetch("GET", "/api?query=&extensions={}"), false, true],
    [fetch("GET", "/files/logo"), false, false],
    [fetch("GET", "/visit/home?query={a}"), false, true],
    [fetch("HEAD", "/%76isit/home/"), false, true],
    [fetch("POST", "/search", { query: "{ a }" }), false, true],
    [fetch("POST", "/graphql", { query: "{ a }" }), false, false],
    [fetch("POST", "/graphql", [{ query: "{ a }" }]), true, true],
    [fetch("POST", "/graphql", { documentId: "a" }), true, true],
    [fetch("DELETE", "/anything"), true, true],
  ])
    assert.equal([mayWrite(start, NONE), mayWrite(start, SOME)], expected, JSON.stringify(start));
});

test.run();
