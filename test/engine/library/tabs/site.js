import { once } from "node:events";
import { createServer } from "node:http";
import { build } from "esbuild";
import { embedWorker } from "../../../../build/embed-worker.ts";

/** Serves, with no special headers, a page whose `/tabs.js` is `sdlite/browser`. `/moved` redirects. */
export async function serveSite() {
  const { outputFiles } = await build({
    entryPoints: [new URL("../../../../engine/tabs.ts", import.meta.url).pathname],
    bundle: true,
    format: "esm",
    splitting: true,
    write: false,
    outdir: "/",
    plugins: [embedWorker([])],
  });
  const server = createServer(({ url }, response) => {
    if (url === "/moved") return response.writeHead(302, { location: "/" }).end();
    const script = outputFiles.find(({ path }) => path === url);
    response.setHeader("content-type", script ? "text/javascript" : "text/html");
    response.end(script?.contents ?? "<title>Notes</title>");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { server, origin: `http://127.0.0.1:${server.address().port}` };
}
