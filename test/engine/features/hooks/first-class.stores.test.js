import { test } from "uvu";
import * as assert from "uvu/assert";
import { inBothRunners } from "./both-runners.js";

const BANK = `
  type User @allow(role: "user", to: [READ], where: { id: { eq: "$auth.sub" } }) {
    id: ID!
    name: String!
    credits: Int! @readOnly @default(value: 0)
    code: String @hidden
    changedBy: ID @updatedBy
    notes: [Note!]!
  }
  type Note @softDelete @allow(role: "user", to: [ALL], where: { user: { id: { eq: "$auth.sub" } } }) {
    id: ID!
    text: String!
    remark: String @allow(role: "staff", to: [READ])
    user: User! @readOnly
  }
  type Session { token: String!  user: User! }
  type Query { run(text: String!, system: Boolean): JSON @allow(role: "anyone") }
  type Mutation {
    run(text: String!, system: Boolean): JSON @allow(role: "anyone")
    logIn(id: ID!): Session! @allow(role: "anyone")
    remove(id: ID!, force: Boolean): Note! @allow(role: "user")
    refuse(how: String!): Boolean @allow(role: "anyone")
  }`;

const rows = {
  User: [
    { id: "ann", name: "Ann", code: "b" },
    { id: "bo", name: "Bo", code: "a" },
  ],
  Note: [
    { id: "n1", text: "One", remark: "Private", user: "ann" },
    { id: "n2", text: "Two", user: "ann" },
    { id: "n3", text: "Three", user: "bo" },
  ],
};

const hooks = () => {
  const run = ({ text, system }, ctx) => ctx.execute(text, {}, { system });
  return {
    Query: { run },
    Mutation: {
      run,
      logIn({ id }, ctx) {
        ctx.readAs({ sub: id });
        return { token: "t", user: id };
      },
      async remove(args, ctx) {
        const text =
          "mutation ($id: ID!, $force: Boolean) { deleteNote(input: { id: $id }, force: $force) { id } }";
        await ctx.execute(text, args, { system: true });
        return args.id;
      },
      async refuse({ how }, ctx) {
        const twin = `mutation { createUser(input: { id: "ann", name: "" }) { id } }`;
        await ctx.execute(twin.replace("ann", "cy"), {}, { system: true });
        if (how === "fail") ctx.fail("SOLD_OUT", "None are left.", { left: 0, code: "OTHER" });
        if (how === "misuse") ctx.fail(404);
        if (how === "own") throw Object.assign(new Error("Mine."), { code: "E1", extensions: { at: 2 } });
        throw (await ctx.execute(twin, {}, { system: true })).errors[0];
      },
    },
    User: {
      beforeRead: (ctx) => (ctx.auth?.blind ? { or: [] } : undefined),
      async afterUpdate(row, ctx) {
        const seen = await ctx.execute("{ readUser { code } }");
        ctx.log(ctx.previous.credits, row.credits, seen.errors[0].extensions.code);
      },
    },
    Note: { afterUpdate: (row, ctx) => ctx.log(ctx.previous.text, row.text) },
  };
};

const each = inBothRunners(test, BANK, hooks, { rows });
const RUN = "($text: String!, $system: Boolean) { run(text: $text, system: $system) }";

each("a system operation passes rules and read hooks, and reaches hidden fields", async ({ as }) => {
  const text = `{ readUser(input: { code: { in: ["a", "b"] } }, order: { code: ASC }) { id code } }`;
  const caller = as({ sub: "ann", blind: true });
  const found = [
    { id: "bo", code: "a" },
    { id: "ann", code: "b" },
  ];
  await caller.is(`query ${RUN}`, { data: { readUser: found } }, { text, system: true });
  const plain = await caller.one(`query ${RUN}`, { text });
  assert.is(plain.errors[0].extensions.code, "GRAPHQL_VALIDATION_FAILED");
  await as(undefined).fails(text, "GRAPHQL_VALIDATION_FAILED");
  await caller.is(`query ${RUN}`, { data: { readUser: [] } }, { text: "{ readUser { id } }" });
});

each(
  "a system write sets read-only fields as the caller, and its hooks get no such power",
  async ({ as }, { log }) => {
    const text = `mutation { updateUser(input: { id: "bo", credits_add: 5, code: "c",
    notes: { create: [{ id: "n4", text: "Four" }] } }) { credits code changedBy notes { id } } }`;
    const updated = { credits: 5, code: "c", changedBy: "ann", notes: [{ id: "n3" }, { id: "n4" }] };
    await as({ sub: "ann" }).is(
      `mutation ${RUN}`,
      { data: { updateUser: [updated] } },
      { text, system: true },
    );
    assert.equal(log, ["User.afterUpdate: 0 5 GRAPHQL_VALIDATION_FAILED"]);
  },
);

each("afterUpdate sees the previous row", async ({ data }, { log }) => {
  await data(
    `mutation { updateManyNote(where: { id: { in: ["n1", "n2"] } }, set: { text: "New" }) { affected } }`,
  );
  assert.equal(log, ["Note.afterUpdate: One New", "Note.afterUpdate: Two New"]);
});

each(
  "a mutation's result is read as the caller that its hook names, and no other field is",
  async ({ as }) => {
    const logIn = `logIn(id: "bo") { token user { name notes { text } } }`;
    await as(null).is(`mutation { ${logIn} }`, {
      token: "t",
      user: { name: "Bo", notes: [{ text: "Three" }] },
    });
    await as(null).fails(`mutation { logIn(id: "ann") { user { notes { remark } } } }`, "FORBIDDEN");
    const text = "{ readUser { id } }";
    const { run } = await as({ sub: "ann" }).data(`mutation { ${logIn} run(text: "${text}") }`);
    assert.equal(run, { data: { readUser: [{ id: "ann" }] } });
  },
);

each("a mutation returns the row that it deleted, under the caller's rules", async ({ as, ids }) => {
  const ann = as({ sub: "ann" });
  await ann.fails(`mutation { remove(id: "n1") { remark } }`, "FORBIDDEN");
  await ann.fails(`mutation { remove(id: "n3") { text } }`, "FORBIDDEN");
  await ann.is(`mutation { remove(id: "n1") { text user { name } } }`, {
    text: "One",
    user: { name: "Ann" },
  });
  await ann.is(`mutation { remove(id: "n2", force: true) { text } }`, { text: "Two" });
  await ids("readNote", ["n3"]);
});

each("ctx.fail gives its code, and any other throw is HOOK_FAILED with a cause", async ({ run, ids }) => {
  const errorOf = async (how) => (await run(`mutation { refuse(how: "${how}") }`)).errors[0];
  const { message, extensions } = await errorOf("fail");
  assert.equal([message, extensions], ["None are left.", { code: "SOLD_OUT", left: 0 }]);
  assert.equal((await errorOf("own")).extensions, { code: "HOOK_FAILED", cause: { at: 2, code: "E1" } });
  assert.equal((await errorOf("engine")).extensions, {
    code: "HOOK_FAILED",
    cause: { code: "UNIQUE_VIOLATION", type: "User", fields: ["id"] },
  });
  assert.match((await errorOf("misuse")).message, /^ctx.fail takes a code/);
  await ids("readUser", ["ann", "bo"]);
});

test.run();
