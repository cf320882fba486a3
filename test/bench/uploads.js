// The memory that uploads take: node test/bench/uploads.js [EXECUTABLE]. With TEST_POSTGRES, on that server too.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { request } from "node:http";
import { json } from "node:stream/consumers";
import { ENGINE, file, folder, start } from "./servers.js";

const MB = 2 ** 20;
const [, , executable = ENGINE] = process.argv;
const schema = file("uploads.graphql", "type Scan { id: ID!  image: File }");
const megabyte = randomBytes(MB);

const partOf = (name) => `--edge\r\ncontent-disposition: form-data; name=${name}\r\n\r\n`;
const query = "mutation ($image: Upload) { createScan(input: { image: $image }) { image { size } } }";
const HEAD = [
  `${partOf('"operations"')}${JSON.stringify({ query, variables: { image: null } })}`,
  `${partOf('"map"')}{"0":["variables.image"]}`,
  partOf('"0"; filename="scan.bin"'),
].join("\r\n");

/** Sends all but the end of an upload, and gives the function that ends it. */
async function send(url, megabytes) {
  const headers = { "content-type": "multipart/form-data; boundary=edge", "x-requested-with": "bench" };
  const outgoing = request(url, { method: "POST", headers });
  outgoing.write(HEAD);
  for (let sent = 0; sent < megabytes; sent++) await new Promise((done) => outgoing.write(megabyte, done));
  return async () => {
    const result = await json((await once(outgoing.end("\r\n--edge--\r\n"), "response"))[0]);
    if (result.data?.createScan[0].image.size !== megabytes * MB) throw new Error(JSON.stringify(result));
  };
}

const stores = { SQLite: async () => `${folder}/${randomBytes(4).toString("hex")}.sqlite` };
if (process.env.TEST_POSTGRES) stores.PostgreSQL = (await import("../support/postgres.js")).newDatabase;

console.log("Peak memory beyond that of a server which has stored one small file, in MB");
for (const [store, newDatabase] of Object.entries(stores)) {
  for (const [count, megabytes] of [
    [1, 30],
    [8, 30],
    [1, 200],
  ]) {
    const options = ["--port", "0", "--db", await newDatabase(), "--max-body", "256MB", "--timeout", "60000"];
    const server = await start(executable, ["serve", schema, ...options]);
    await (
      await send(server.url, 1)
    )();
    const idle = server.peakMemory();
    const grown = () => Math.round(server.peakMemory() - idle);

    const ends = await Promise.all(Array.from({ length: count }, () => send(server.url, megabytes)));
    const arriving = grown();
    await Promise.all(ends.map((end) => end()));
    console.log(`${store}, ${count} × ${megabytes} MB: ${arriving} while arriving, ${grown()} once stored`);
    await server.stop();
  }
}
