import { once } from "node:events";
import { connect, createServer } from "node:net";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { drained } from "../../../engine/server/stall.ts";

/** A connection with more written to it than the system's buffers hold. */
const whenBehind = (use) => async () => {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const peer = connect(server.address().port, "127.0.0.1");
  const [socket] = await once(server, "connection");
  socket.write(Buffer.alloc(32_000_000));
  try {
    await use(socket, peer);
  } finally {
    for (const end of [peer, socket]) end.destroy();
    server.close();
  }
};

test(
  "a peer that reads nothing is dropped",
  whenBehind(async (socket) => {
    await drained(socket, 50);
    assert.is(socket.destroyed, true);
  }),
);

test(
  "a peer that catches up is kept, with no timeout left on it",
  whenBehind(async (socket, peer) => {
    peer.resume();
    await drained(socket);
    assert.equal([socket.destroyed, socket.writableLength, socket.timeout], [false, 0, 0]);
  }),
);

test.run();
