import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { get } from "node:https";
import { connect } from "node:net";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../../support/cli.js";
import { withServer } from "../../support/listen.js";
import { eventually, openSocket } from "../../support/live.js";
import { rejection } from "../../support/rejection.js";

const SCHEMA = "type Note { id: ID! }";

test("a server shows the host's writes, and closes alone or with its engine", () =>
  withServer(SCHEMA, {}, async ({ engine, server, url, data }) => {
    const socket = await openSocket(url);
    socket.send({ id: "1", type: "subscribe", payload: { query: "subscription { readNote { id } }" } });
    await data('mutation { createNote(input: { id: "a" }) { id } }');
    await eventually(() => socket.results("1").at(-1), [{ id: "a" }]);
    for (const path of ["/", "/_studio/"])
      assert.match(await (await fetch(new URL(path, url))).text(), "SDLite studio");

    await server.close();
    await socket.closed;
    const second = await engine.listen({ port: 0, noStudio: true });
    assert.is((await fetch(new URL("/_studio/", second.url))).status, 404);
    await engine.close();
    assert.is((await rejection(fetch(second.url))).message, "fetch failed");
  }));

test("bad options, a taken port and an open schema beyond loopback are refused", () =>
  withServer(SCHEMA, {}, async ({ engine, url }) => {
    for (const [options, message] of [
      [{ prot: 1 }, /no option "prot"/],
      [{ port: Number(new URL(url).port) }, /the port is in use/],
      [{ port: 0, host: "0.0.0.0" }, /no @allow rules/],
      [{ port: 0, static: "nowhere" }, /--static takes a folder/],
      [{ port: 0, tlsCert: "a.pem" }, /needs both/],
      [{ port: 0, tlsCert: import.meta.filename, tlsKey: import.meta.filename }, /both in PEM/],
    ])
      assert.match((await rejection(engine.listen(options))).message, message);
  }));

test("workers serve HTTPS and secure WebSockets, and stop although a handshake is unfinished", () =>
  inFolder(async ({ path, file, serve }) => {
    const request =
      "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
    execFileSync("openssl", request.split(" "), { cwd: path, stdio: "pipe" });
    const ca = readFileSync(join(path, "cert.pem"));
    const { url, stop } = await serve([
      file("a.graphql", SCHEMA),
      "--tls-cert",
      "cert.pem",
      "--tls-key",
      "key.pem",
      "--workers",
      "2",
    ]);

    const silent = connect(new URL(url).port, "127.0.0.1").on("error", () => {});
    const [response] = await once(get(`${url}?query={__typename}`, { ca }), "response");
    assert.equal(await json(response), { data: { __typename: "Query" } });
    const socket = await openSocket(url, {}, { ca });
    socket.send({ id: "1", type: "subscribe", payload: { query: "{ readNote { id } }" } });
    await eventually(() => socket.results("1"), [[]]);
    assert.is(await stop(), 0);
    silent.destroy();
  }));

test.run();
