// SDLite against its peers, over HTTP. All have the same rows and indexes, and relaxed durability.
import assert from "node:assert/strict";
import { join } from "node:path";
import { newDatabase, query, startPostgres } from "../support/postgres.js";
import { peerStatements, sdl, writePeerDatabase } from "./music.js";
import { ENGINE, file, folder, interleaved, rate, start } from "./servers.js";
import { bodyOf, plain, workloadsFor } from "./workloads.js";

export async function againstPeers(data, only) {
  const postgres = await startPostgres({
    synchronous_commit: "off",
    datestyle: "ISO",
    extra_float_digits: 1,
  });
  const servers = {};
  try {
    const peer = (name, database) =>
      start(process.execPath, [join(import.meta.dirname, `peers/${name}.js`), database]);
    const sqlite = (name) => writePeerDatabase(join(folder, `${name}.sqlite`), data);
    const [schema, rows] = [file("music.graphql", sdl), file("music.json", JSON.stringify(data))];
    const engine = (db) =>
      start(ENGINE, [
        "serve",
        schema,
        "--port",
        "0",
        "--cache",
        "0",
        "--durability",
        "relaxed",
        "--db",
        db,
        "--load",
        rows,
      ]);
    await query(postgres.url, peerStatements(data, "postgres").join(";\n"));

    servers.sdlite = await engine(join(folder, "engine.sqlite"));
    servers.handWritten = await peer("hand-written", sqlite("hand-written"));
    servers.drizzle = await peer("drizzle", sqlite("drizzle"));
    servers.platformatic = await peer("platformatic", sqlite("platformatic"));
    servers.sdlitePostgres = await engine(await newDatabase(postgres.url));
    servers.postgraphile = await peer("postgraphile", postgres.url);
    await query(postgres.url, "vacuum analyze");

    const rates = {};
    for (const [name, workload] of Object.entries(workloadsFor(data))) {
      if (only && !only.includes(name)) continue;
      const contestants = {};
      for (const [id, server] of Object.entries(servers)) {
        const body = (value) => bodyOf(name, workload, id === "sdlitePostgres" ? "sdlite" : id, value);
        const sample = workload.values.at(-1);
        if (!body(sample)) continue;
        const expected = plain(await servers.sdlite.ask(bodyOf(name, workload, "sdlite", sample)));
        assert.equal(
          plain(await server.ask(body(sample))),
          expected,
          `${id} gives another answer to ${name}`,
        );
        contestants[id] = { server, bodies: (workload.literal ? ["@N@"] : workload.values).map(body) };
      }
      rates[workload.title] = await interleaved(contestants, ({ server, bodies }, warming) =>
        rate(server, bodies, { seconds: warming ? 3 : 1 }),
      );
      console.error(workload.title, JSON.stringify(rates[workload.title]));
    }
    return {
      rates,
      memory: Object.fromEntries(Object.entries(servers).map(([id, server]) => [id, server.peakMemory()])),
    };
  } finally {
    await Promise.all(Object.values(servers).map((server) => server.stop()));
    await postgres.stop();
  }
}
