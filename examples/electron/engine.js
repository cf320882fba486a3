// The utility process. The database is here, so no query holds up the main process and its windows.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { openEngine } from "sdlite";
import { servePort } from "sdlite/port";

const schema = readFileSync(join(import.meta.dirname, "schema.graphql"), "utf8");
let opening;

process.parentPort.on("message", async ({ data, ports }) => {
  try {
    // This creates the database, or migrates the one that an earlier version left.
    if (data.kind === "open") opening = openEngine({ schema, db: data.db, key: data.key });
    const engine = await opening;
    if (data.kind === "close") await engine.close();
    if (data.kind === "serve") servePort(engine, ports[0]);
    else process.parentPort.postMessage({});
  } catch (error) {
    process.parentPort.postMessage({ error: error.message });
  }
});
