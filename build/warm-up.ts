// Serves a small schema from the bundled script and asks it something, then saves the code that V8 compiled on the
// way. With that cache, the executable compiles next to nothing at its start. Its argument is the folder of assets.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scriptRunner } from "./script-runner.ts";

const SCHEMA = `
  enum Mood { CALM WILD }
  type Owner { id: ID!  name: String! @unique  born: DateTime  pets: [Pet!]! }
  type Pet { id: ID!  age: Int @default(value: 0)  mood: Mood  owner: Owner  toys: [Toy!]! }
  type Toy { id: ID!  price: Float  pets: [Pet!]! }`;

const OPERATIONS = [
  `mutation { createOwner(input: { name: "a" }) { id } }`,
  `query ($age: Int = 1) { readPet(input: { age: { gt: $age } }, limit: 1) { id owner { name } toys { price } } }`,
];

const folder = process.argv[2]!;
const path = (name: string): string => join(folder, name);
const asset = (name: string): Uint8Array | undefined =>
  existsSync(path(name)) ? readFileSync(path(name)) : undefined;

const sea = {
  isSea: () => true,
  getAssetKeys: () => readdirSync(folder).filter((name) => name !== "app.json"),
  getRawAsset: asset,
};
const builtIn = process.getBuiltinModule;
process.getBuiltinModule = ((name: string) => (name === "node:sea" ? sea : builtIn(name))) as typeof builtIn;

writeFileSync(path("../warm.graphql"), SCHEMA);
process.argv = [process.execPath, "engine", "serve", path("../warm.graphql"), "--port", "0"];

const runner = scriptRunner(asset);
const url = await new Promise<string>((resolve) => {
  console.log = (line: string) => {
    const found = /http:\S+\/graphql/.exec(line);
    if (found) resolve(found[0]);
  };
  runner.run("engine");
});

for (const query of OPERATIONS) {
  const request = { method: "POST", headers: { "content-type": "application/json" } };
  const answer = await (await fetch(url, { ...request, body: JSON.stringify({ query }) })).text();
  if (!answer.startsWith('{"data"')) throw new Error(`The bundled engine does not work: ${answer}`);
}
writeFileSync(path("scripts/engine.cache"), runner.cacheOf("engine"));
process.exit(0);
