import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";
import { withLog } from "../../../support/log.js";

const schema = `
  scalar Sku
  type Shop { id: ID!  name: String  items: [Item!]! }
  type Item {
    id: ID!
    name: String
    sku: Sku
    cost: Int @hidden
    photo: File
    shop: Shop @onDelete(action: CASCADE)
    label(times: Int = 1): String @resolver(needs: ["name"])
  }
  type Account { id: ID!  email: String! @unique  password: String @password }
  type Tally { total: Int  first: Item }
  type Query { ask(text: String): JSON  tally: Tally }
  type Mutation { act(text: String): JSON }`;

const rows = {
  Shop: [{ id: "s1", name: "north" }],
  Item: [
    { id: "i1", name: "nail", cost: 3, shop: "s1" },
    { id: "i2", name: "saw", cost: 20, shop: "s1" },
  ],
};

/** The same hooks run twice: as a file's text in the sandbox, and as the host's own functions. */
function both(name, makeHooks, use, options) {
  const forms = { sandboxed: `export default (${makeHooks})();`, "the host's": makeHooks() };
  for (const [form, hooks] of Object.entries(forms)) {
    test(`${name} (${form})`, () =>
      withLog((log) =>
        withEngine(schema, { rows, hooks, hookTimeout: 60_000, ...options }, (api) => {
          log.length = 0;
          return use(api, log);
        }),
      ));
  }
}

both(
  "a before hook changes its input by returning one or in place, after the hook for every type",
  () => ({
    "*": { beforeCreate: (input, ctx) => ({ ...input, name: `${ctx.type}:${input.name}` }) },
    Item: {
      beforeCreate: (input) => void (input.name += "!"),
      beforeUpdate: async (input) => ({ ...input, name: `${input.id}=${input.name}` }),
    },
  }),
  async (api) => {
    const create = `mutation { createShop(input: { name: "a", items: { create: [{ name: "b" }] } }) { name items { name } } }`;
    for (let turn = 0; turn < 2; turn++)
      await api.is(create, [{ name: "Shop:a", items: [{ name: "Item:b!" }] }]);
    await api.is(
      `mutation { updateManyItem(where: { id: { in: ["i1", "i2"] } }, set: { name: "x" }) { rows { name } } }`,
      {
        rows: [{ name: "i1=x" }, { name: "i2=x" }],
      },
    );
  },
);

both(
  "write hooks run for nested and cascaded writes, and see hidden fields",
  () => {
    const note = (row, ctx) => ctx.log(row.id, row.cost, row.shop);
    const hooks = { afterCreate: note, afterUpdate: note, beforeDelete: note, afterDelete: note };
    return {
      Item: {
        ...hooks,
        beforeCreate: (input) => ({ ...input, cost: 9 }),
        beforeCommit: (all, ctx) => ctx.log(all),
      },
    };
  },
  async (api, log) => {
    await api.data(`mutation {
      updateShop(input: { id: "s1", items: { create: [{ id: "i3" }], update: [{ id: "i1", name: "pin" }], delete: ["i2"] } }) { id }
    }`);
    assert.equal(log.splice(0).slice(0, 4), [
      "Item.beforeDelete: i2 20 s1",
      "Item.afterDelete: i2 20 s1",
      "Item.afterCreate: i3 9 s1",
      "Item.afterUpdate: i1 3 s1",
    ]);
    await api.data(`mutation { deleteShop(input: { id: "s1" }) { id } }`);
    assert.equal(log, [
      "Item.beforeDelete: i1 3 s1",
      "Item.beforeDelete: i3 9 s1",
      "Item.afterDelete: i1 3 s1",
      "Item.afterDelete: i3 9 s1",
      'Item.beforeCommit: [{"type":"Item","action":"deleted","key":{"id":"i1"}},{"type":"Item","action":"deleted","key":{"id":"i3"}}]',
    ]);
  },
);

both(
  "a throw undoes the whole operation, the hook's own writes too, and its message reaches the caller",
  () => ({
    Shop: {
      async afterCreate(row, ctx) {
        await ctx.execute(`mutation ($id: ID!) { createItem(input: { id: $id }) { id } }`, {
          id: `of ${row.id}`,
        });
        if (row.name === "late") throw "no latecomers";
      },
      async beforeCommit(_changes, ctx) {
        const { data } = await ctx.execute("{ aggregateShop { count } }");
        if (data.aggregateShop.count > 2) throw new Error("two shops at most");
      },
    },
  }),
  async (api) => {
    const create = (inputs) => `mutation { createShop(inputs: ${inputs}) { id } }`;
    assert.is(await api.fails(create(`[{ id: "a" }, { name: "late" }]`), "HOOK_FAILED"), "no latecomers");
    assert.is(await api.fails(create(`[{ id: "a" }, { id: "b" }]`), "HOOK_FAILED"), "two shops at most");
    await api.data(create(`[{ id: "c" }]`));
    await api.ids("readShop", ["c", "s1"]);
    await api.ids("readItem", ["i1", "i2", "of c"]);
  },
);

both(
  "an operation that a hook does not await still belongs to its transaction",
  () => ({
    Mutation: {
      act({ text }, ctx) {
        for (const id of [1, 2])
          void ctx.execute(`mutation { createShop(input: { id: "${text}${id}" }) { id } }`);
        if (text === "bad") throw new Error("refused");
      },
    },
  }),
  async (api) => {
    await api.fails(`mutation { act(text: "bad") }`, "HOOK_FAILED");
    await api.fails(
      `mutation { act(text: "undone") createShop(input: { id: "s1" }) { id } }`,
      "UNIQUE_VIOLATION",
    );
    await api.data(`mutation { act(text: "good") }`);
    await api.ids("readShop", ["good1", "good2", "s1"]);
  },
);

both(
  "beforeRead narrows every read, and a claim that is missing does not widen it",
  () => ({ Item: { beforeRead: (ctx) => ctx.auth && { name: { eq: ctx.auth.item } } } }),
  async (api) => {
    const read = "{ readShop { items { id } items_aggregate { count } } }";
    await api.as({ item: "saw" }).is(read, [{ items: [{ id: "i2" }], items_aggregate: { count: 1 } }]);
    await api.as({ item: "nail" }).ids("readItem", ["i1"]);
    await api.as({ item: "nail" }).fails(`mutation { updateItem(input: { id: "i2" }) { id } }`, "NOT_FOUND");
    await api.as({}).ids("readItem", []);
    await api.ids("readItem", ["i1", "i2"]);
  },
);

both(
  "a hook that returns the wrong thing fails, and never lets rows through",
  () => ({
    Item: { beforeRead: (ctx) => ctx.auth?.filter },
    Shop: { afterRead: () => null, beforeCreate: () => "yes" },
  }),
  async (api) => {
    for (const filter of [false, true, "i1", 0, { nmae: { eq: "x" } }, { name: "nail" }])
      await api.as({ filter }).fails("{ readItem { id } }", "HOOK_FAILED");
    assert.is(
      await api.fails("{ readShop { id } }", "HOOK_FAILED"),
      "The hook Shop.afterRead must return an object, or nothing.",
    );
    await api.fails("mutation { createShop(input: {}) { id } }", "HOOK_FAILED");
  },
);

both(
  "afterRead changes rows, resolvers answer fields, and a root field's rows are read by their keys",
  () => ({
    Item: {
      afterRead: (row) => ({ ...row, name: row.cost > 10 ? row.name.toUpperCase() : row.name }),
      fields: { label: (row, { times }) => JSON.stringify(row).repeat(times) },
    },
    Query: {
      async tally(_args, ctx) {
        const { data } = await ctx.execute("{ readItem { id } }");
        return { total: data.readItem.length, first: data.readItem[0] };
      },
    },
  }),
  async (api) => {
    await api.is("{ readItem { called: name } }", [{ called: "nail" }, { called: "SAW" }]);
    await api.is("{ tally { total first { label shop { name } } } }", {
      total: 2,
      first: { label: '{"name":"nail"}', shop: { name: "north" } },
    });
    assert.is(
      await api.fails("{ ask }", "HOOK_FAILED"),
      "No hook answers Query.ask. Add Query.ask to the hooks.",
    );
  },
);

both(
  "a scalar's hook checks and changes values, in variables, literals and filters",
  () => ({
    scalars: {
      Sku(value) {
        if (!/^[a-z]{3}\d+$/i.test(value)) throw new Error("not a SKU");
        return value.toUpperCase();
      },
    },
  }),
  async (api) => {
    const update = `mutation ($sku: Sku) { updateItem(input: { id: "i1", sku: $sku }) { sku } }`;
    await api.is(update, [{ sku: "ABC1" }], { sku: "abc1" });
    await api.ids(`readItem(input: { sku: { eq: "abc1" } })`, ["i1"]);
    assert.is(await api.fails(update, "BAD_USER_INPUT", { sku: "1" }), "Variable $sku: not a SKU");
    assert.match(
      await api.fails(`{ readItem(input: { sku: { eq: "1" } }) { id } }`, "GRAPHQL_VALIDATION_FAILED"),
      "not a SKU",
    );
  },
);

both(
  "each of many concurrent requests keeps its own caller, and a ctx is dead once its hook has ended",
  () => {
    let kept;
    return {
      Query: {
        async ask({ text }, ctx) {
          if (text === "keep") return void (kept = ctx);
          if (text === "execute") return kept.execute("{ __typename }");
          if (text === "auth") return kept.auth;
          if (text === "inner") return ctx.auth === undefined ? "host" : ctx.auth;
          await ctx.signToken({});
          const inner = async (options) =>
            (await ctx.execute('{ ask(text: "inner") }', {}, options)).data.ask;
          return [ctx.auth.sub, await inner(), await inner({ auth: null }), await inner({ auth: undefined })];
        },
      },
    };
  },
  async (api) => {
    await api.as({ sub: "first" }).data(`{ ask(text: "keep") }`);
    for (const text of ["execute", "auth"])
      assert.is(
        await api.fails(`{ ask(text: "${text}") }`, "HOOK_FAILED"),
        "This ctx belongs to a hook that has ended.",
      );

    const subs = ["a", "b", "c", "d", "e", "f"];
    assert.equal(
      await Promise.all(subs.map((sub) => api.as({ sub }).one("{ ask }"))),
      subs.map((sub) => [sub, { sub }, null, "host"]),
    );
  },
  { jwtSecret: "secret" },
);

both(
  "a hook that calls itself through operations is stopped, and a query's hook cannot write",
  () => ({
    Query: {
      async ask({ text }, ctx) {
        const { errors } = await ctx.execute(text ?? "{ ask }");
        throw new Error(errors[0].message);
      },
    },
  }),
  async (api) => {
    assert.match(await api.fails("{ ask }", "HOOK_FAILED"), "more than 16 levels deep");
    const write = `{ ask(text: "mutation { createShop(input: {}) { id } }") }`;
    assert.match(await api.fails(write, "HOOK_FAILED"), "cannot run a mutation from within a query");
  },
);

both(
  "verifyPassword finds a row by its password, and a misused ctx says how it is used",
  () => ({
    Query: { ask: ({ text }, ctx) => ctx[JSON.parse(text)[0]](...JSON.parse(text).slice(1)) },
    Account: { afterCreate: async (row, ctx) => ctx.log(await ctx.verifyPassword("open up", row.password)) },
  }),
  async (api, log) => {
    const ASK = "query ($text: String) { ask(text: $text) }";
    const ask = (...call) => api.one(ASK, { text: JSON.stringify(call) });
    const refusal = (...call) => api.fails(ASK, "HOOK_FAILED", { text: JSON.stringify(call) });

    await api.data(
      `mutation { createAccount(input: { id: "a", email: "a@example.com", password: "open up" }) { id } }`,
    );
    assert.equal(log, ["Account.afterCreate: true"]);
    assert.equal(await ask("verifyPassword", "Account", { email: "a@example.com" }, "open up"), {
      id: "a",
      email: "a@example.com",
    });
    assert.is(await ask("verifyPassword", "Account", { id: "a" }, "Open up"), null);
    assert.is(await ask("verifyPassword", "Account", { id: "b" }, "open up"), null);

    assert.is(
      await refusal("verifyPassword", "Shop", { id: "s1" }, ""),
      "ctx.verifyPassword: Shop has no @password field.",
    );
    assert.match(await refusal("verifyPassword", "Account", { id: "a" }), "It takes a type");
    assert.match(await refusal("signToken", {}), "--jwt-secret");
    assert.match(await refusal("execute", 1), "It takes an operation's text");
    assert.match(await refusal("execute", "{ __typename }", { auth: null }), "{ auth } comes third");
  },
);

both(
  "an upload passes through a hook whole, though it is larger than the sandbox",
  () => ({ Item: { beforeCreate: (input) => ({ ...input, name: `${input.photo.data.length} bytes` }) } }),
  (api) =>
    api.is(
      "mutation ($input: CreateItemInput) { createItem(input: $input) { name photo { size } } }",
      [{ name: "3000000 bytes", photo: { size: 3e6 } }],
      { input: { photo: { name: "a.png", contentType: "image/png", data: new Uint8Array(3e6) } } },
    ),
  { hookMemory: 2 ** 21 },
);

both(
  "a hook that never settles, or never stops asking, fails its own request and frees the store",
  () => ({
    Shop: {
      async afterCreate({ name }, ctx) {
        while (name === "asks") await ctx.execute("{ __typename }");
        if (name === "waits") await new Promise(() => {});
      },
    },
  }),
  async (api) => {
    for (const name of ["asks", "waits"])
      await api.fails(`mutation { createShop(input: { name: "${name}" }) { id } }`, "HOOK_FAILED");
    await api.data(`mutation { createItem(input: {}) { id } }`);
    await api.ids("readShop", ["s1"]);
  },
  { hookTimeout: 100 },
);

both(
  "beforeEvent sees the writer's claims, and withholds an event by returning false",
  () => ({
    Shop: { beforeEvent: ({ action, row }, ctx) => !(action === "created" && row.name && ctx.auth.quiet) },
  }),
  async (api) => {
    const first = api.engine
      .subscribe("subscription { createdShop { name } }", {}, { auth: { quiet: true } })
      .next();
    await api.as({ quiet: true }).data(`mutation { createShop(input: { name: "hushed" }) { id } }`);
    await api.as({}).data(`mutation { createShop(input: { name: "heard" }) { id } }`);
    assert.equal((await first).value, { data: { createdShop: { name: "heard" } } });
  },
);

test("a mock follows the seed, and gives the same values in the sandbox as in the host", async () => {
  const makeHooks = () => ({ mocks: { code: (ctx) => `C${Math.floor(ctx.random() * 1e6)}` } });
  const codes = (hooks, randomSeed) =>
    withEngine(`type Part { id: Int!  code: String! @mock(with: "code") }`, { hooks }, async (api) => {
      await api.engine.seed({ count: 3, randomSeed });
      return (await api.one("{ readPart { code } }")).map(({ code }) => code).join();
    });
  const sandboxed = await codes(`export default (${makeHooks})()`, 1);
  assert.match(sandboxed, /^C\d+,C\d+,C\d+$/);
  assert.is(await codes(makeHooks(), 1), sandboxed);
  assert.is.not(await codes(makeHooks(), 2), sandboxed);
});

test.run();
