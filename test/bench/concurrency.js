// What group commit and --workers give.
import { join } from "node:path";
import { sdl } from "./music.js";
import { ENGINE, file, folder, interleaved, rate, start } from "./servers.js";
import { bodyOf, workloadsFor } from "./workloads.js";

function serve(name, data, ...flags) {
  const rows = file("music.json", JSON.stringify(data));
  return start(ENGINE, [
    "serve",
    file("music.graphql", sdl),
    "--cache",
    "0",
    "--port",
    "0",
    "--db",
    join(folder, `${name}.sqlite`),
    "--load",
    rows,
    ...flags,
  ]);
}

function bodiesOf(data, name) {
  const workload = workloadsFor(data)[name];
  return workload.values.map((value) => bodyOf(name, workload, "sdlite", value));
}

export async function groupCommit(data) {
  const [durable, relaxed] = [
    await serve("durable", data),
    await serve("relaxed", data, "--durability", "relaxed"),
  ];
  const contestants = { one: [durable, 1], many: [durable, 16], relaxed: [relaxed, 16] };
  const rates = await interleaved(contestants, ([server, connections]) =>
    rate(server, bodiesOf(data, "insert"), { connections }),
  );
  await Promise.all([durable.stop(), relaxed.stop()]);
  return { overOneClient: rates.many / rates.one, overRelaxed: rates.many / rates.relaxed };
}

export async function workers(data) {
  const servers = { one: await serve("one", data), two: await serve("two", data, "--workers", "2") };
  const gains = [];
  for (const name of ["key", "nested", "tree"]) {
    const { one, two } = await interleaved(servers, (server) => rate(server, bodiesOf(data, name)));
    gains.push([workloadsFor(data)[name].title, two / one]);
  }
  await Promise.all(Object.values(servers).map((server) => server.stop()));
  return gains;
}
