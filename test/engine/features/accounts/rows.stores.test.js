import { Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { exportData } from "../../../../engine/features/data/export.ts";
import { importFiles } from "../../../../engine/features/data/import.ts";
import { closeRuntime, openRuntime } from "../../../../engine/open-runtime.ts";
import { PASSWORD, visitorOf } from "../../../support/accounts.js";
import { store, storeOptions, withEngine } from "../../../support/engine.js";
import { engineOn } from "../../../../engine/library/engine-on.ts";
import { rejection } from "../../../support/rejection.js";
import { withStoreDatabase } from "../../../support/store-database.js";
import { endLoginsOf, loginsOf } from "../../../../engine/features/accounts/manage-logins.ts";
import { databaseOf } from "../../../../engine/store/open-store.ts";

const schemaWith = (rules = "") => `
  type Person @accounts @softDelete @history ${rules} { id: ID!  email: Email!  name: String  roles: [String!]!  team: Team }
  type Team ${rules} { id: ID!  people: [Person!]! }`;

for (const [kind, rules] of [
  ["no rules", ""],
  ["rules that allow all", `@allow(role: "anyone", to: [ALL])`],
]) {
  test(`under ${kind}, only an admin writes roles, and no one an email`, async () => {
    const rows = { Team: [{ id: "t" }], Person: [{ id: "bob", email: "bob@example.com", team: "t" }] };
    await withEngine(schemaWith(rules), { rows }, async (host) => {
      const guest = visitorOf(host.engine);
      const ann = await guest.signUp("ann@example.com");
      const id = `id: "${ann.account.id}"`;
      const [roles, fresh] = [`roles: ["admin"]`, `email: "new@example.com"`];
      const refused = [
        `createPerson(input: { ${fresh} ${roles} }) { id }`,
        `updatePerson(input: { ${id} ${roles} }) { id }`,
        `updatePerson(inputs: [{ ${id} roles: [] }]) { id }`,
        `upsertPerson(input: { email: "ann@example.com" ${roles} }, on: email) { id }`,
        `upsertPerson(input: { ${id} ${fresh} }) { id }`,
        `updateManyPerson(where: { name: { isNull: true } }, set: { ${roles} }) { affected }`,
        `clonePerson(input: { ${id} ${roles} }) { id }`,
        `updateTeam(input: { id: "t", people: { update: { id: "bob" ${roles} } } }) { id }`,
        `createTeam(input: { people: { create: { ${fresh} ${roles} } } }) { id }`,
        `createTeam(input: { people: { connectOrCreate: { where: { ${fresh} }, create: { ${fresh} ${roles} } } } }) { id }`,
      ];
      for (const write of refused) assert.is(await ann.ask(`mutation { ${write} }`), "FORBIDDEN", write);
      await host.fails(
        `mutation { updatePerson(input: { ${id} ${fresh} }) { id } }`,
        "GRAPHQL_VALIDATION_FAILED",
      );

      // A role counts from the next request, with the same token.
      const promoteBob = () =>
        ann.ask(`mutation { updatePerson(input: { id: "bob", roles: ["editor"] }) { roles } }`);
      await host.data(`mutation { updatePerson(input: { ${id} ${roles} }) { id } }`);
      assert.equal(await promoteBob(), [{ roles: ["editor"] }]);
      await ann.ask(
        `mutation { updateManyPerson(where: { email: { eq: "ann@example.com" } }, set: { roles: [] }) { affected } }`,
      );
      assert.is(await promoteBob(), "FORBIDDEN");

      const [remove, restore] = ["delete", "restore"].map(
        (verb) =>
          (key, more = "") =>
            `mutation { ${verb}Person(input: { ${key} } ${more}) { email } }`,
      );
      await ann.ask(remove(`id: "bob"`));
      assert.is(await ann.ask(restore(`id: "bob"`)), "FORBIDDEN");

      // The bin keeps a password but no login, and a reused key inherits neither.
      await host.data(remove(id));
      assert.equal(
        [await ann.who(), await guest.tries("ann@example.com")],
        ["UNAUTHENTICATED", "UNAUTHENTICATED"],
      );
      assert.equal(await guest.ask(restore(id)), [{ email: "ann@example.com" }]);
      assert.is(await ann.who(), "UNAUTHENTICATED");
      const again = await guest.logIn("ann@example.com");
      await host.data(remove(id, "force: true"));
      await host.data(`mutation { createPerson(input: { ${id} email: "ann@example.com" }) { id } }`);
      assert.equal(
        [await again.who(), await guest.refresh(again.refreshToken), await guest.tries("ann@example.com")],
        Array(3).fill("UNAUTHENTICATED"),
      );
    });
  });
}

test("logins outlast restarts and migrations, and no table holds a secret as it was given", () =>
  withStoreDatabase(async (db) => {
    await db.fill("type Person { id: Int!  email: Email! }", {
      Person: [{ id: 1, email: "old@example.com" }],
    });
    let ann;
    await db.open("type Person @accounts @history { id: Int!  email: Email! }", async ({ engine, is }) => {
      const guest = visitorOf(engine);
      assert.is(await guest.tries("old@example.com"), "UNAUTHENTICATED");
      ann = await guest.signUp("ann@example.com");
      await is("{ getPerson(id: 2) { revisions { action } } }", { revisions: [{ action: "CREATE" }] });
      const described = await guest.run(
        "{ _model  __schema { types { fields { name } inputFields { name } } } }",
      );
      assert.not.match(JSON.stringify(described.data), "sdlite_account");
    });
    const stored = JSON.stringify([
      await db.select("select * from _sdlite_account_logins"),
      await db.select("select * from _sdlite_account_credentials"),
    ]);
    assert.match(stored, "scrypt$");
    for (const secret of [PASSWORD, ...ann.refreshToken.split(".")]) assert.not.ok(stored.includes(secret));

    const renamed = `type User @accounts @history @rename(oldName: "Person") { id: ID!  email: Email!  roles: [String!]! }`;
    const plain = "type User @history { id: ID!  email: Email!  roles: [String!]!  bio: String }";
    const asAnn = (engine) => visitorOf(engine, { authorization: `Bearer ${ann.token}` });
    await db.open(renamed, async ({ engine }) => {
      assert.equal(await asAnn(engine).ask("{ me { id } }"), { id: "2" });
      assert.is(await visitorOf(engine).tries("ann@example.com"), "in");
    });
    await db.open(renamed, async ({ engine }) => assert.is(await asAnn(engine).who(), "ann@example.com"), {
      readOnly: true,
    });
    assert.match(
      await db.refuses(plain),
      /User loses @accounts, and with it the passwords .* of 1 account\.\n.*--allow-data-loss/,
    );

    // Not even a row that another program puts in its place has its credentials.
    await db.exec(`delete from "User" where id = '2'`);
    await db.exec(`insert into "User" (id, email, roles) values ('2', 'ann@example.com', '[]')`);
    await db.open(renamed, async ({ engine }) => {
      assert.is(await asAnn(engine).who(), "UNAUTHENTICATED");
      assert.is(await visitorOf(engine).tries("ann@example.com"), "UNAUTHENTICATED");
      await visitorOf(engine).signUp("bob@example.com");
    });

    await db.migrate(plain, { allowDataLoss: true });
    for (const table of ["credentials", "logins"])
      assert.equal(await db.select(`select * from _sdlite_account_${table}`), []);
  }));

async function withRuntime(use, schema = schemaWith()) {
  const { runtime } = await openRuntime([new Source(schema)], await storeOptions());
  try {
    return await use(runtime, engineOn(runtime, []));
  } finally {
    await closeRuntime(runtime);
  }
}

test("a whole export carries passwords and no login, and that of one type neither", async () => {
  const texts = {};
  const ann = await withRuntime(async (runtime, engine) => {
    await engine.seed({ count: 2 });
    const login = await visitorOf(engine).signUp("ann@example.com");
    for (const format of ["json", "jsonl", "csv"]) {
      const type = format === "csv" ? runtime.model.accounts.type : undefined;
      await exportData(
        runtime,
        { format, type },
        (text) => void (texts[format] = (texts[format] ?? "") + text),
      );
    }
    return login;
  });
  assert.not.match(texts.csv, /scrypt|sdlite/);
  const data = JSON.parse(texts.json);
  assert.equal(
    data.Person.filter((row) => row._sdlite_account).map(({ email }) => email),
    ["ann@example.com"],
  );

  const imported = (format) => (runtime) =>
    importFiles(runtime, [{ name: `all.${format}`, open: () => [Buffer.from(texts[format])] }], {});
  for (const load of [imported("json"), imported("jsonl"), (_, engine) => engine.load(data)]) {
    await withRuntime(async (runtime, engine) => {
      const damaged = { __credentials: [{ kind: "credentials", row: `{"account":1}` }] };
      assert.match(
        (await rejection(engine.load(damaged))).message,
        /^__credentials row 1: .* not as an export wrote it/,
      );
      const file = { name: "bad.json", open: () => [Buffer.from(`\n${JSON.stringify(damaged)}`)] };
      assert.match(
        (await rejection(importFiles(runtime, [file], {}))).message,
        /^bad.json, line 2: A row of/,
      );
      await load(runtime, engine);
      const guest = visitorOf(engine);
      assert.equal(
        [await guest.tries("ann@example.com"), await guest.refresh(ann.refreshToken)],
        ["in", "UNAUTHENTICATED"],
      );
    });
  }
});

test("nobody signs up with the key that a deleted account had chosen, also after an export and an import", async () => {
  const schema = "type Person @accounts { handle: String! @id  email: Email! }";
  const signUp = (engine, handle) =>
    visitorOf(engine).ask(
      `mutation { signUp(input: { handle: "${handle}", email: "a@example.com" }, password: "${PASSWORD}") { account { handle } } }`,
    );
  let text = "";
  await withRuntime(async (runtime, engine) => {
    await signUp(engine, "ann");
    await engine.execute(`mutation { deletePerson(input: { handle: "ann" }) { handle } }`);
    assert.is(await signUp(engine, "ann"), "UNIQUE_VIOLATION");
    await exportData(runtime, { format: "json" }, (part) => void (text += part));
  }, schema);
  await withRuntime(async (_, engine) => {
    await engine.load(JSON.parse(text));
    assert.equal(
      [await signUp(engine, "ann"), await signUp(engine, "ann2")],
      ["UNIQUE_VIOLATION", { account: { handle: "ann2" } }],
    );
  }, schema);
});

test("an admin lists an account's logins, and ends one or all", () =>
  withRuntime(async (runtime, engine) => {
    const guest = visitorOf(engine);
    const [first, second] = [await guest.signUp("ann@example.com"), await guest.logIn("ann@example.com")];
    const [{ id }, admin] = [first.account, { roles: ["admin"] }];
    for (const act of [loginsOf, endLoginsOf]) {
      assert.is((await rejection(act(runtime, { sub: id }, id))).code, "FORBIDDEN");
      assert.is((await rejection(act(runtime, admin, "nobody"))).code, "NOT_FOUND");
    }
    const logins = await loginsOf(runtime, admin, id);
    assert.equal(
      logins.map(({ method, secret }) => [method, secret]),
      Array(2).fill(["password", undefined]),
    );
    const { sid } = await engine.authenticate(`Bearer ${first.token}`);
    assert.is(await endLoginsOf(runtime, admin, id, sid), 1);
    assert.equal([await first.who(), await second.who()], ["UNAUTHENTICATED", "ann@example.com"]);
    assert.is(await endLoginsOf(runtime, admin, id), 1);
    assert.is(await second.who(), "UNAUTHENTICATED");
  }));

test("another program's table of users becomes accounts, and hooks and its printed schema see no link", () =>
  withStoreDatabase(async (db) => {
    await db.exec("create table users (id text primary key, email text not null)");
    const schema = `type User @accounts @db(name: "users") { id: ID!  email: Email! }`;
    await db.migrate(schema);
    const seen = [];
    const hooks = { User: { afterRead: (row) => void seen.push(Object.keys(row)) } };
    await db.open(
      schema,
      async ({ engine }) => {
        const ann = await visitorOf(engine).signUp("ann@example.com");
        assert.is(await visitorOf(engine).tries("ANN@example.com"), "in");
        assert.is(await ann.ask("mutation { logOut }"), true);
        assert.is(await ann.who(), "UNAUTHENTICATED");
      },
      { hooks },
    );
    assert.equal(seen[0], ["id", "email"]);
    if (store === "postgres") return;
    const [{ body }] = await databaseOf({ db: db.path }).introspect("serve");
    assert.not.match(body, "sdlite");
  }));

test.run();
