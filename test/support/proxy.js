import { once } from "node:events";
import { connect, createServer } from "node:net";

/**
 * Stands before the server of a URL, and gives `{ url, connections }`. `delay` is added to each round trip. Each
 * connection has `sent`, with the text of each of its round trips, which starts when the client speaks after the server.
 * From the first text that has `stallAt`, a connection passes nothing more on, as if its client had frozen there.
 */
export async function proxyTo(url, { delay = 0, record = true, stallAt } = {}) {
  const { hostname: host, port } = new URL(url);
  const connections = [];
  const proxy = createServer({ noDelay: true }, (client) => {
    const server = connect({ host, port, noDelay: true });
    const connection = { sent: [], answered: true };
    connections.push(connection);
    client.on("data", (chunk) => {
      if (record && connection.answered) connection.sent.push("");
      if (record) connection.sent[connection.sent.length - 1] += chunk.toString("latin1");
      connection.answered = false;
      if (connection.stalled) return;
      connection.stalled = stallAt !== undefined && chunk.includes(stallAt);
      if (connection.stalled) chunk = chunk.subarray(0, chunk.indexOf(stallAt));
      if (delay) setTimeout(() => server.write(chunk), delay);
      else server.write(chunk);
    });
    server.on("data", () => (connection.answered = true));
    client.on("error", () => server.destroy()).on("close", () => setTimeout(() => server.end(), delay));
    server.on("error", () => client.destroy()).pipe(client);
  });
  await once(proxy.listen(0, "127.0.0.1").unref(), "listening");
  return { url: url.replace(`:${port}`, `:${proxy.address().port}`), connections };
}
