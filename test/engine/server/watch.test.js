import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../../support/cli.js";
import { eventually, gather, withSocketClient } from "../../support/live.js";

const pet = (fields) => `type Pet { id: ID!  ${fields} }  type Query { greeting: String }`;
const greeting = (text) => `export default { Query: { greeting: () => "${text}" } };`;

/** Makes an edit, and gives all that the server then said. */
async function saidAfter(server, edit) {
  const { length } = server.output.stderr;
  edit();
  const said = () => server.output.stderr.slice(length);
  await eventually(() => /(Reloaded|being served)\.\n$/.test(said()), true);
  return said();
}

const faultsOf = async ({ url }) => (await (await fetch(new URL("/studio/status", url))).json()).data.faults;

for (const db of ["pets.sqlite", ":memory:"]) {
  test(`on ${db}, the API follows each good edit and outlives each bad one, with its rows`, () =>
    inFolder(async ({ path, file, serve }) => {
      file("pets.graphql", pet("name: String"));
      file("hooks.js", greeting("hello"));
      const server = await serve(["pets.graphql", "--watch", "--hooks", "hooks.js", "--db", db]);
      const save = (name, text) => saidAfter(server, () => file(name, text));
      await server.post(`mutation { createPet(input: { name: "Rex" }) { id } }`);

      await withSocketClient(server.url, { retryWait: async () => {} }, async (client) => {
        const live = gather(client.iterate({ query: "subscription { aggregatePet { count } }" }));
        await live.latest({ count: 1 });
        const byRename = () =>
          renameSync(file(".pets.tmp", pet("name: String  age: Int")), join(path, "pets.graphql"));
        assert.match(await saidAfter(server, byRename), "Reloaded.");
        await server.post(`mutation { createPet(input: { name: "Tib", age: 3 }) { id } }`);
        await live.latest({ count: 2 });
      });

      const query = "{ greeting readPet { name age } }";
      const readPet = [
        { name: "Rex", age: null },
        { name: "Tib", age: 3 },
      ];
      for (const [name, text, cause] of [
        ["pets.graphql", pet("name: Strng"), /pets\.graphql:1:\d+: error: .*Strng/],
        ["pets.graphql", pet("age: Int"), /Pet\.name/],
        ["hooks.js", "export default {", /hooks\.js/],
      ]) {
        assert.match(await save(name, text), cause);
        assert.match((await faultsOf(server))[0].text, cause);
        assert.equal(await server.post(query), { data: { greeting: "hello", readPet } });
      }
      assert.match(
        await saidAfter(server, () => rmSync(join(path, "pets.graphql"))),
        "there is no such file",
      );

      await save("pets.graphql", pet("name: String  age: Int"));
      assert.match(await save("hooks.js", greeting("welcome")), "Reloaded.");
      assert.equal(await server.post(query), { data: { greeting: "welcome", readPet } });
      assert.equal(await faultsOf(server), []);
      assert.is(await server.stop(), 0);
    }));
}

test("a file added to a schema's folder is taken, and no request fails meanwhile", () =>
  inFolder(async ({ file, serve }) => {
    file("schema/pet.graphql", "type Pet { id: ID! }");
    const server = await serve(["schema", "--watch", "--db", ":memory:"]);
    let created = 0;
    file("schema/more/toy.graphql", "type Toy { id: ID! }");
    await Promise.all(
      [1, 2, 3].map(async () => {
        while (!server.output.stderr.includes("Reloaded.")) {
          assert.is((await server.post("mutation { createPet(input: {}) { id } }")).errors, undefined);
          assert.ok(++created < 100_000);
        }
      }),
    );
    assert.equal(await server.post("{ readToy { id } aggregatePet { count } }"), {
      data: { readToy: [], aggregatePet: { count: created } },
    });
  }));

test.run();
