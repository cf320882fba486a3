import { mock } from "node:test";
import { graphql, Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { unverifiedRules } from "../../../../engine/features/auth/token-options.ts";
import { compileSchema } from "../../../../schema/index.ts";
import { withEngine } from "../../../support/engine.js";

const HR = `@allow(role: "hr", to: [ALL])`;
const SCHEMA = `type Staff @allow(role: "user", to: [ALL]) { id: ID!  name: String  salary: Int ${HR} }  type Secret ${HR} { id: ID! }`;
const [user, hr] = [{ sub: "ann" }, { sub: "bob", roles: ["hr"] }];

test("a suggestion names only what the caller could use", () =>
  withEngine(SCHEMA, {}, async (api) => {
    for (const [operation, hidden, variables] of [
      ["{ readStaff { salry } }", "salary"],
      ["{ readSecrat { id } }", "readSecret"],
      ["{ readStaff(input: { salry: { eq: 1 } }) { id } }", "salary"],
      ["{ readStaff { ... on Secrat { id } } }", "Secret"],
      [
        "mutation ($input: CreateStaffInput) { createStaff(input: $input) { id } }",
        "salary",
        { input: { salry: 1 } },
      ],
    ]) {
      const message = async (auth) => (await api.as(auth).run(operation, variables)).errors[0].message;
      assert.not.match(await message(user), hidden);
      assert.match(await message(hr), hidden);
    }
    assert.match((await api.as(user).run("{ readStaff { nme } }")).errors[0].message, 'Did you mean "name"?');
  }));

test("introspection through engine.schema shows each caller their part", () =>
  withEngine(SCHEMA, {}, async ({ engine: { schema } }) => {
    const source = `{ __schema { types { name fields { name } } } secret: __type(name: "Secret") { name } }`;
    const names = async (contextValue) =>
      [
        ...new Set(
          JSON.stringify(await graphql({ schema, source, contextValue })).match(/"(Staff|salary|Secret)"/g),
        ),
      ]
        .sort()
        .join();
    assert.equal(
      [await names(undefined), await names({ auth: user }), await names({ auth: hr })],
      ["", '"Staff"', '"Secret","Staff","salary"'],
    );
  }));

test("engine.as takes nobody for anonymous, and `auth: undefined` warns once", async () => {
  const logged = mock.method(console, "error", () => {});
  await withEngine(SCHEMA, {}, async ({ engine }) => {
    const code = ({ errors }) => errors?.[0].extensions.code;
    const read = "{ readStaff { id } }";
    for (const nobody of [undefined, null])
      assert.is(code(await engine.as(nobody).execute(read, {}, { auth: hr })), "FORBIDDEN");
    assert.is(code(await engine.as(user).execute(read)), undefined);
    assert.is(code((await engine.as().subscribe(`subscription ${read}`).next()).value), "FORBIDDEN");
    assert.is(
      await engine
        .as()
        .transaction((tx) => tx.execute(read))
        .catch((error) => error.code),
      "FORBIDDEN",
    );
    assert.throws(() => engine.as(Promise.resolve(user)), /Await a promise/);
    await engine.execute(read);
    assert.is(logged.mock.callCount(), 0);
    for (let call = 0; call < 2; call++)
      assert.is(code(await engine.execute(read, {}, { auth: undefined })), undefined);
    assert.is(logged.mock.callCount(), 1);
  }).finally(() => logged.mock.restore());
});

test("traps in rules are warned of, and their harmless twins are not", () => {
  const warnings = (schema) =>
    compileSchema([new Source(schema)])
      .warnings.map(({ message }) => message)
      .join();
  const post = (role, first, second) =>
    `type Post @allow(role: "${role}", to: [READ], where: { or: [{ a: { eq: "${first}" } }, { b: { eq: "${second}" } }] }) { id: ID!  a: ID  b: ID }`;
  assert.match(warnings(post("anyone", "x", "$auth.sub")), "without `$auth.sub`, this rule matches no row");
  assert.match(warnings(post("user", "$auth.team", "$auth.sub")), "without `$auth.team`, this");
  assert.is(
    warnings(post("user", "x", "$auth.sub")) + warnings(post("anyone", "$auth.team", "$auth.team")),
    "",
  );

  const yearly = (rule) =>
    SCHEMA.replace("name: String", `yearly: Int @computed(sql: "salary * 12") ${rule}`);
  assert.match(warnings(yearly("")), "`Staff.yearly` is computed from `Staff.salary`");
  assert.is(warnings(yearly(HR)), "");
  assert.match(
    warnings("type A { id: ID!  bs: [B!]! @readOnly }  type B { id: ID!  a: A! }"),
    "`B.a` is required, but only a hook can set it",
  );

  const { model } = compileSchema([new Source(SCHEMA)]);
  assert.match(unverifiedRules(model, {}), "--jwt-secret or --jwks");
  assert.is(unverifiedRules(model, { jwtSecret: "s" }), undefined);
});

test.run();
