import { once } from "node:events";
import { request } from "node:http";
import { buffer } from "node:stream/consumers";
import { withEngine } from "./engine.js";

/** An engine that listens on a free port, for the length of one function. `listen` holds the socket's options. */
export function withServer(schema, { listen, ...options }, use) {
  return withEngine(schema, options, async (client) => {
    const server = await client.engine.listen({ port: 0, ...listen });
    const { url } = server;
    return use({
      ...client,
      server,
      url,
      async post(body) {
        const headers = { "content-type": "application/json" };
        return (await fetch(url, { method: "POST", headers, body: JSON.stringify(body) })).json();
      },
      /** Sends the path as it is, and gives the body as it came. `fetch` would tidy both. */
      async get(path, headers, method = "GET") {
        const [response] = await once(request(url, { path, headers, method }).end(), "response");
        return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
      },
    });
  });
}
