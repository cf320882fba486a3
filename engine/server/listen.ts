import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { limitExceeded, type Limits } from "../limits.ts";
import type { Runtime } from "../runtime.ts";
import { respond } from "./endpoint.ts";

export interface Listener {
  readonly url: string;
  /** Finishes the running requests, then stops. */
  close(): Promise<void>;
}

/** `current` gives the runtime for each request, so that it can be replaced while the server runs. */
export async function listen(
  current: () => Runtime,
  { host = "127.0.0.1", port = 4000 }: { host?: string; port?: number },
): Promise<Listener> {
  const server = createServer((incoming, outgoing) => {
    const runtime = current();
    void respond(runtime, {
      method: incoming.method!,
      url: incoming.url!,
      header: (name) => incoming.headers[name] as string | undefined,
      body: () => bodyOf(incoming, runtime.limits),
    }).then(({ status, headers, body }) => {
      outgoing
        .writeHead(status, { ...headers, "content-length": body ? Buffer.byteLength(body) : 0 })
        .end(body);
    });
  });
  await once(server.listen(port, host), "listening");

  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}/graphql`,
    close: () => new Promise((resolve) => server.close(() => resolve())),
  };
}

function bodyOf(incoming: IncomingMessage, limits: Limits): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    incoming.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size <= limits.maxBody) chunks.push(chunk);
      else reject(limitExceeded(limits, "maxBody"));
    });
    incoming.on("end", () => resolve(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks)));
    incoming.on("error", reject);
  });
}
