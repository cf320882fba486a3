// The time from starting a server to its first answer, and its memory then, against bare Node that opens SQLite.
import { join } from "node:path";
import { sdl } from "./music.js";
import { ENGINE, file, folder, median, start } from "./servers.js";

const ROUNDS = 11;
const TYPES = 150;

const bare = file(
  "bare.cjs",
  `const Database = require("node:module").createRequire(${JSON.stringify(ENGINE)})("better-sqlite3");
   const count = new Database(process.argv[2]).prepare("select count(*) from sqlite_schema").pluck();
   const server = require("node:http").createServer((_, response) => response.end('{"data":' + count.get() + "}"));
   server.listen(0, "127.0.0.1", () => console.log("http://127.0.0.1:" + server.address().port + "/graphql"));`,
);

const large = Array.from({ length: TYPES }, (_, index) => {
  const [next, previous] = [(index + 1) % TYPES, (index + TYPES - 1) % TYPES];
  return `type T${index} { id: ID!  name: String  rank: Int  at: DateTime  next: T${next}  previous: [T${previous}!]! }`;
}).join("\n");

/** Each type points at ten others and has a many-to-many with ten more, which makes 5,400 tables and indexes. */
const interlinked = Array.from({ length: TYPES }, (_, index) => {
  const at = (step) => `T${(index + step + TYPES) % TYPES}`;
  const relations = Array.from({ length: 10 }, (_, k) => k + 1).map(
    (k) => `to${k}: ${at(k)}  of${k}: [${at(-k)}!]!  with${k}: [${at(k + 20)}!]!  by${k}: [${at(-k - 20)}!]!`,
  );
  return `type T${index} { id: ID!  name: String @unique  rank: Int @index  ${relations.join("  ")} }`;
}).join("\n");

const serving = (name, schema) => [ENGINE, ["serve", file(`${name}.graphql`, schema), "--port", "0"]];
const contestants = [
  { label: "bare Node", command: [process.execPath, [bare, join(folder, "bare.sqlite")]] },
  { label: "8 types", command: serving("music", sdl), query: "{ readAlbum { title artist { name } } }" },
  { label: `${TYPES} types`, command: serving("large", large), query: "{ readT0 { name next { name } } }" },
].map((contestant) => ({ ...contestant, times: [], memories: [] }));

for (let round = 0; round <= ROUNDS; round++) {
  for (const { command, query, times, memories } of contestants) {
    const started = performance.now();
    const server = await start(...command);
    const { errors } = await server.ask({ query });
    times.push(performance.now() - started);
    if (errors) throw new Error(JSON.stringify(errors));
    memories.push(server.peakMemory());
    await server.stop();
  }
}

// The first round makes the databases, and reads the programs from the disk.
const floor = median(contestants[0].times.slice(1));
for (const { label, times, memories } of contestants) {
  const time = median(times.slice(1));
  console.log(
    `${label}: ${time.toFixed(0)} ms (${(time / floor).toFixed(2)}x), ${median(memories).toFixed(0)} MB`,
  );
}
console.log(`${TYPES} types, on a new database: ${contestants[2].times[0].toFixed(0)} ms`);

const started = performance.now();
const server = await start(...serving("interlinked", interlinked));
const { errors } = await server.ask({ query: "{ readT0 { name to1 { name } } }" });
if (errors) throw new Error(JSON.stringify(errors));
console.log(`${TYPES} interlinked types, on a new database: ${(performance.now() - started).toFixed(0)} ms`);
await server.stop();
