import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { auditServer } from "graphql-http";
import { createClient } from "graphql-sse";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { isLoopback } from "../../../engine/server/address.ts";
import { rows, schema } from "../../support/blog.js";
import { inFolder } from "../../support/cli.js";
import { eventually, gather, metric, openSocket } from "../../support/live.js";

const JSON_TYPE = { "content-type": "application/json" };

const inBlog = (use) => () =>
  inFolder((folder) => {
    folder.file("blog.graphql", schema);
    folder.file("rows.json", JSON.stringify(rows));
    return use(folder, (...flags) => folder.serve(["blog.graphql", "--load", "rows.json", ...flags]));
  });

/** `fetch` does not let a Host be chosen. */
async function statusOf(url, headers) {
  const [response] = await once(request(url, { headers, agent: false }).end(), "response");
  return response.resume().statusCode;
}

test(
  "the server passes graphql-http's audits, and answers only to its own and its allowed names",
  inBlog(async (_, serve) => {
    const { url } = await serve("--allow-host", "api.example", "--cors", "http://app.example");
    const audits = await auditServer({ url });
    assert.ok(audits.length > 50);
    assert.equal(
      audits.filter(({ status }) => status !== "ok").map(({ name }) => name),
      [],
    );

    const health = new URL("/health", url);
    const offer = { connection: "upgrade", upgrade: "h2c" };
    for (const headers of [
      { host: "localhost:1" },
      { host: "API.example" },
      { origin: health.origin },
      offer,
    ])
      assert.is(await statusOf(health, headers), 200, JSON.stringify(headers));
    for (const host of ["other.example", "localhost.example", "127.0.0.1.example"])
      assert.is(await statusOf(health, { host }), 403, host);

    for (const headers of [{ host: "other.example" }, { origin: "http://other.example" }])
      assert.is(
        await openSocket(url, {}, { headers }).catch(({ message }) => message),
        "Unexpected server response: 403",
      );
    (await openSocket(url, {}, { origin: "http://app.example" })).socket.close();

    assert.match((await fetch(new URL("/", url))).headers.get("content-type"), "text/html");
    assert.is((await fetch(new URL("/nothing", url))).status, 404);
  }),
);

test(
  "--max-body, --no-studio, --log, /health and /metrics do as they say",
  inBlog(async (_, serve) => {
    const server = await serve("--max-body", "1KB", "--no-studio", "--log");
    const { url } = server;
    await server.post(`query Count { aggregateNote { count } }`);
    await server.post(`mutation ($id: ID) { createLabel(input: { id: $id, word: "secret" }) { id } }`, {
      id: "l1",
    });
    assert.equal(await server.post(`{ ${" ".repeat(3_000_000)} __typename }`), {
      errors: [
        {
          message: "The request body is larger than 1024 bytes (--max-body).",
          extensions: { code: "LIMIT_EXCEEDED" },
        },
      ],
    });

    assert.equal(await (await fetch(new URL("/health", url))).json(), { status: "ok" });
    for (const path of ["/", "/studio/status"]) assert.is((await fetch(new URL(path, url))).status, 404);
    for (const [series, value] of [
      ['sdlite_operations_total{kind="query"}', 1],
      ['sdlite_errors_total{code="UNIQUE_VIOLATION"}', 1],
      ['sdlite_operation_duration_seconds_bucket{le="+Inf"}', 2],
      ["sdlite_operation_duration_seconds_count", 2],
    ])
      assert.is(await metric(url, series), value, series);

    await server.stop();
    const lines = server.output.stderr
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    assert.equal(
      lines.map(({ time, ms, ...line }) => [Date.parse(time) > 0 && ms >= 0, line]),
      [
        [true, { kind: "query", name: "Count", fields: ["aggregateNote"], sub: null, errors: [] }],
        [
          true,
          { kind: "mutation", name: null, fields: ["createLabel"], sub: null, errors: ["UNIQUE_VIOLATION"] },
        ],
        [true, { kind: "invalid", name: null, fields: [], sub: null, errors: ["LIMIT_EXCEEDED"] }],
      ],
    );
  }),
);

test(
  "a read-only server has no mutations, follows another's writes, and never writes to the file",
  inBlog(async ({ path, run, serve: serveFile }, serve) => {
    await (await serve()).stop();
    const server = await serveFile(["blog.graphql", "--read-only"]);
    const before = readFileSync(join(path, "blog.sqlite"));
    const mutation = `mutation { createLabel(input: { word: "x" }) { id } }`;
    assert.is((await server.post(mutation)).errors[0].extensions.code, "GRAPHQL_VALIDATION_FAILED");
    const client = createClient({ url: server.url });
    const live = gather(client.iterate({ query: "subscription { aggregateLabel { count } }" }));
    await live.has([{ count: 2 }]);
    assert.ok(before.equals(readFileSync(join(path, "blog.sqlite"))));

    assert.is(run(["query", "blog.graphql", mutation]).status, 0);
    await live.has([{ count: 2 }, { count: 3 }]);
    client.dispose();
    await eventually(() => metric(server.url, "sdlite_subscriptions"), 0);
  }),
);

test(
  "SIGTERM finishes a running request, hangs up on subscribers and idle connections, and closes the database",
  inBlog(async ({ path }, serve) => {
    const server = await serve();
    const { port } = new URL(server.url);
    const idle = connect(port, "127.0.0.1").resume();
    const socket = await openSocket(server.url);
    await socket.subscribe("a", "subscription { createdLabel { word } }");
    const stream = await fetch(server.url, {
      method: "POST",
      headers: { ...JSON_TYPE, accept: "text/event-stream" },
      body: JSON.stringify({ query: "subscription { createdNote { id } }" }),
    });

    const running = request(server.url, {
      method: "POST",
      headers: { ...JSON_TYPE, expect: "100-continue" },
    });
    await once(running, "continue");
    const stopped = server.stop();
    await eventually(() => statusOf(server.url).catch(({ code }) => code), "ECONNREFUSED");
    running.end(JSON.stringify({ query: `mutation { createLabel(input: { word: "last" }) { word } }` }));
    const [response] = await once(running, "response");
    assert.is((await response.toArray()).join(""), `{"data":{"createLabel":[{"word":"last"}]}}`);

    assert.is((await socket.closed)[0], 1001);
    assert.equal(socket.results("a"), [{ word: "last" }]);
    assert.is(await stream.text(), ":\n\n");
    assert.equal([await stopped, server.output.stderr], [0, ""]);
    assert.is(existsSync(join(path, "blog.sqlite-wal")), false);
    idle.destroy();
  }),
);

test(
  "a port in use, a wrong flag and an open schema beyond loopback each get a plain message",
  inBlog(async ({ path, run }, serve) => {
    const refusal = (...flags) => {
      const { status, stderr } = run(["serve", "blog.graphql", ...flags], { timeout: 60_000 });
      return [status, stderr.split("\n")[0]];
    };
    // The address is one that no machine has, so nothing could be bound even if the refusal failed.
    assert.equal(refusal("--host", "192.0.2.1"), [
      1,
      "The schema has no @allow rules, so anyone who can reach 192.0.2.1 could read and change every row. Add rules, leave out --host, or pass --open if that is what you want.",
    ]);
    assert.is(existsSync(join(path, "blog.sqlite")), false);

    const { port } = new URL((await serve()).url);
    const inUse = `Cannot listen on 127.0.0.1:${port}: the port is in use. Stop the program that has it, or choose another with --port.`;
    assert.equal(refusal("--port", port), [1, inUse]);
    assert.equal(refusal("--port", port, "--workers", "2"), [1, inUse]);
    assert.equal(refusal("--port", "70000"), [2, "--port takes a number from 0 to 65535, not 70000."]);
    assert.equal(refusal("--cors", "app.example"), [
      2,
      "--cors takes an origin (such as http://localhost:5173, or * for any).",
    ]);
    assert.equal(refusal("--workers", "2", "--db", ":memory:"), [
      2,
      "Workers cannot share a database in memory. Use --db FILE, without --sandbox.",
    ]);
  }),
);

test("only an address that no other machine can reach counts as loopback", () => {
  const hosts = [
    "127.0.0.1",
    "127.8.0.2",
    "localhost",
    "::1",
    "0.0.0.0",
    "::",
    "0",
    "127.0.0.1.example",
    "1::1",
  ];
  assert.equal(hosts.filter(isLoopback), ["127.0.0.1", "127.8.0.2", "localhost", "::1"]);
});

test.run();
