import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { createClient } from "graphql-ws";
import * as assert from "uvu/assert";
import WebSocket from "ws";

const PATIENCE_MS = 30_000;

/** Waits until `read` gives the expected value, and fails with the difference if it never does. */
export async function eventually(read, expected) {
  const deadline = Date.now() + PATIENCE_MS;
  let actual;
  while (!isDeepStrictEqual((actual = await read()), expected) && Date.now() < deadline) await sleep(5);
  assert.equal(actual, expected);
}

/** Reads a stream of results. `seen` has the value of each one's root field, or its first error's code. */
export function gather(results) {
  const seen = [];
  const reading = (async () => {
    for await (const { data, errors } of results)
      seen.push(errors ? errors[0].extensions.code : Object.values(data)[0]);
  })();
  // A test that cares how the stream ends awaits `ended`.
  reading.catch(() => {});
  return {
    seen,
    ended: reading,
    has: (expected) => eventually(() => seen, expected),
    latest: (expected) => eventually(() => seen.at(-1), expected),
  };
}

/** The real graphql-ws client, for the length of one function. */
export async function withSocketClient(url, options, use) {
  const client = createClient({ url: url.replace("http", "ws"), webSocketImpl: WebSocket, ...options });
  try {
    return await use(client);
  } finally {
    await Promise.resolve(client.dispose()).catch(() => {});
  }
}

/** A bare WebSocket that speaks graphql-ws. It is acknowledged, unless `parameters` is null. */
export async function openSocket(url, parameters = {}, options) {
  const socket = new WebSocket(url.replace("http", "ws"), "graphql-transport-ws", options);
  const messages = [];
  let pongs = 0;
  socket.on("message", (data) => {
    const message = JSON.parse(data);
    if (message.type === "pong") pongs++;
    else if (message.type !== "connection_ack") messages.push(message);
  });
  const closed = new Promise((resolve) => socket.on("close", (code, reason) => resolve([code, `${reason}`])));
  const send = (message) => socket.send(JSON.stringify(message));
  await once(socket, "open");
  if (parameters) {
    send({ type: "connection_init", payload: parameters });
    await Promise.race([once(socket, "message"), closed]);
  }

  return {
    socket,
    messages,
    closed,
    send,
    /** Resolves once the subscription is in place. */
    async subscribe(id, query, variables) {
      const expected = pongs + 1;
      send({ type: "subscribe", id, payload: { query, variables } });
      send({ type: "ping" });
      await eventually(() => pongs, expected);
    },
    /** The value of the root field of each result for an id. */
    results: (id) =>
      messages
        .filter((message) => message.id === id && message.type === "next")
        .map(({ payload }) => Object.values(payload.data)[0]),
  };
}

/** The value of one series of a server's metrics. */
export async function metric(url, series) {
  const lines = (await (await fetch(new URL("/metrics", url))).text()).split("\n");
  return Number(lines.find((line) => line.startsWith(`${series} `))?.slice(series.length));
}
