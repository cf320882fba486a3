import { once } from "node:events";
import { request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import WebSocket from "ws";
import { Inbox } from "../../../engine/server/inbox.ts";
import { inFolder } from "../../support/cli.js";

const MB = 1024 * 1024;

function uploadsFrom(...addresses) {
  const uploads = addresses.map((address) => ({
    state: "reading",
    address: () => address,
    pause() {
      this.state = "paused";
    },
    resume() {
      this.state = "reading";
    },
    refuse() {
      this.state = "refused";
    },
  }));
  return [() => uploads.map(({ state }) => state), ...uploads];
}

test("in a full inbox bodies go on one at a time, small ones pass, and none is refused", () => {
  const inbox = new Inbox(() => 4 * MB);
  const [states, a, b, c, small] = uploadsFrom("proxy", "proxy", "proxy", "proxy");
  for (const size of [1.3, 2.5]) for (const upload of [a, b, c]) inbox.hold(upload, size * MB);
  inbox.hold(small, 50_000);
  assert.equal(states(), ["reading", "paused", "paused", "reading"]);
  inbox.release(a);
  assert.equal(states(), ["reading", "paused", "reading", "reading"]);
  inbox.release(c);
  assert.equal(states(), ["reading", "reading", "reading", "reading"]);
});

test("where none ends, the address that holds the most is refused, and others go on", async () => {
  const inbox = new Inbox(() => 4 * MB, 1);
  const [states, other, ...slow] = uploadsFrom("other", "slow", "slow", "slow");
  for (const upload of [other, ...slow, other]) inbox.hold(upload, 1.2 * MB);
  assert.is(other.state, "paused");
  while (other.state === "paused") await sleep(1);
  assert.equal(states(), ["reading", "refused", "refused", "refused"]);
});

test("a server refuses unfinished bodies and messages past its room, and answers meanwhile", () =>
  inFolder(async ({ file, serve }) => {
    file("a.graphql", "type Note { id: Int! }");
    const server = await serve(["a.graphql"]);
    const part = Buffer.alloc(30 * MB, " ");
    const socket = new WebSocket(server.url.replace("http", "ws"), "graphql-transport-ws");
    await once(socket, "open");
    socket.send(JSON.stringify({ type: "connection_init" }));
    const closed = once(socket, "close");
    await new Promise((sent) => socket.send(part, { fin: false, binary: false, mask: true }, sent));
    const headers = { "content-type": "application/json", "content-length": part.length + 1 };
    const posts = [1, 2, 3, 4].map(() =>
      request(server.url, { method: "POST", headers }).on("error", () => {}),
    );
    for (const post of posts) post.write(part);

    assert.equal(await server.post("{ readNote { id } }"), { data: { readNote: [] } });
    const [response] = await Promise.any(posts.map((post) => once(post, "response")));
    assert.equal([response.statusCode, response.headers["retry-after"]], [503, "5"]);
    assert.match(Buffer.concat(await response.toArray()).toString(), "arriving too slowly");
    assert.is((await closed)[0], 1013);
    for (const post of posts) post.destroy();
  }));

test.run();
