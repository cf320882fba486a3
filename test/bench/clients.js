// Bare HTTP and WebSocket clients, which cost the machine little.
import { once } from "node:events";
import { Agent, request } from "node:http";
import WebSocket from "ws";

export const agent = new Agent({ keepAlive: true });

export const percentile = (values, part) =>
  values.toSorted((a, b) => a - b)[Math.ceil(values.length * part) - 1];

export async function post(url, payload, authorization) {
  const headers = { "content-type": "application/json", ...(authorization && { authorization }) };
  const sent = request(url, { method: "POST", agent, headers });
  const [response] = await once(sent.end(JSON.stringify(payload)), "response");
  const text = (await response.toArray()).join("");
  if (text.includes('"errors"')) throw new Error(text);
  return text;
}

/** Resolves once the subscription is in place. `heard` is called with each later result. */
export async function subscriber(url, payload, heard, authorization) {
  const socket = new WebSocket(url.replace("http", "ws"), "graphql-transport-ws");
  await once(socket, "open");
  socket.send(JSON.stringify({ type: "connection_init", payload: { authorization } }));
  await once(socket, "message");
  socket.send(JSON.stringify({ type: "subscribe", id: "1", payload }));
  // A live query's first result says so, and for events a pong does.
  if (/\b(created|updated|deleted)[A-Z]/.test(payload.query)) socket.send('{"type":"ping"}');
  const [first] = await once(socket, "message");
  if (String(first).includes('"error')) throw new Error(String(first));
  return socket.on("message", heard);
}
