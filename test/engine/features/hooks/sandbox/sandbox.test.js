import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../../../engine/index.ts";
import { withEngine } from "../../../../support/engine.js";
import { withLog } from "../../../../support/log.js";

const schema = `
  scalar Code
  type Job { id: ID!  script: String  code: Code }
  type Query { run(script: String!): JSON }`;

const hooks = `
  const AsyncFunction = (async () => {}).constructor;
  const run = (script: string, ctx: unknown) => new AsyncFunction("ctx", script)(ctx);
  export default {
    Job: { afterCreate: ({ script }, ctx) => run(script ?? "", ctx) },
    Query: { run: ({ script }, ctx) => run(script, ctx) },
    scalars: { Code: (script: string) => new Function(script)() },
  };`;

const RUN = "query ($script: String!) { run(script: $script) }";
const CREATE = "mutation ($script: String) { createJob(input: { script: $script }) { id } }";
const CODE = "mutation ($code: Code) { createJob(input: { code: $code }) { code } }";

const inSandbox = (use, options) => () =>
  withLog((log) => withEngine(schema, { hooks, hookTimeout: 5000, ...options }, (api) => use(api, log)));

const TIME = /^The hook \S+ ran for longer than 300 ms \(--hook-timeout\)\.$/;
const MEMORY = /^The hook \S+ needed more than 16777216 bytes of memory \(--hook-memory\)\.$/;

// Left alone, each of these would run for hours or for ever.
const SLOW = {
  loops: "for (;;) {}",
  "catches its interruption": "for (;;) try { await (async () => { for (;;) {} })() } catch {}",
  "queues jobs without end": "for (;;) await null",
  "runs operations without end": "for (;;) await ctx.execute('{ __typename }')",
  "backtracks in a regular expression": "/^(a+)+$/.test('a'.repeat(60) + '!')",
  "stays inside one built-in": "Array.prototype.indexOf.call({ length: 2 ** 53 - 1 }, 1)",
  "searches a long text": "'a'.repeat(4e6).indexOf('a'.repeat(2e6) + 'b')",
};
for (const [name, script] of Object.entries(SLOW)) {
  test(
    `a hook that ${name} is stopped, its write is undone, and the next request works`,
    inSandbox(
      async (api) => {
        assert.match(await api.fails(CREATE, "HOOK_FAILED", { script }), TIME);
        await api.ids("readJob", []);
        await api.is(RUN, 2, { script: "return 1 + 1" });
      },
      { hookTimeout: 300 },
    ),
  );
}

const GREEDY = {
  arrays: "const all = []; for (;;) all.push(new Array(1e5).fill(1))",
  "small objects": "let list; for (;;) list = { list }",
  "one huge text": "return JSON.stringify(new Array(1e5).fill('x'.repeat(1e4)))",
  "requests that it does not await": "for (;;) ctx.execute('x'.repeat(1e4))",
};
for (const [name, script] of Object.entries(GREEDY)) {
  test(
    `a hook that fills its memory with ${name} fails alone`,
    inSandbox(
      async (api) => {
        assert.match(await api.fails(CREATE, "HOOK_FAILED", { script }), MEMORY);
        await api.ids("readJob", []);
        await api.is(RUN, 8e6, { script: "return new Uint8Array(8e6).length" });
      },
      { hookMemory: 2 ** 24, hookTimeout: 60_000, timeout: 60_000 },
    ),
  );
}

test(
  "a memory limit below what QuickJS starts with holds too",
  inSandbox(
    async (api) => {
      await api.is(RUN, 1e6, { script: "return new Uint8Array(1e6).length" });
      await api.fails(RUN, "HOOK_FAILED", { script: "return new Uint8Array(4e6).length" });
    },
    { hookMemory: 2 ** 21 },
  ),
);

test(
  "endless recursion fails, in a hook's own code and in a built-in, and honest recursion does not",
  inSandbox(async (api) => {
    for (const script of [
      "(function again() { again() })()",
      "let deep = []; for (let i = 0; i < 1e5; i++) deep = [deep]; deep.flat(Infinity)",
      "JSON.parse('['.repeat(1e6))",
      "eval('('.repeat(1e6))",
    ]) {
      assert.match(await api.fails(CREATE, "HOOK_FAILED", { script }), /stack overflow|recursed too deeply/);
    }
    await api.is(RUN, 1000, { script: "return (function depth(n) { return n && 1 + depth(n - 1) })(1000)" });
  }),
);

test(
  "a hook that can never settle fails at once",
  inSandbox(async (api) => {
    assert.is(
      await api.fails(CREATE, "HOOK_FAILED", { script: "await new Promise(() => {})" }),
      "The hook Job.afterCreate waits for a promise that nothing will settle.",
    );
    await api.ids("readJob", []);
  }),
);

test(
  "a hook that waits is unharmed by another that runs away meanwhile",
  inSandbox(
    async (api) => {
      const waiting = api.run(RUN, { script: "await ctx.signToken({}); return 'done'" });
      const runaway = api.run(CODE, { code: "for (;;) {}" });
      assert.equal(await waiting, { data: { run: "done" } });
      assert.is((await runaway).errors[0].extensions.code, "HOOK_FAILED");
    },
    { hookTimeout: 500, jwtSecret: "secret" },
  ),
);

test(
  "a scalar that runs away leaves the next one working, within the same turn of the event loop",
  inSandbox(
    async (api) => {
      const scripts = [
        SLOW["stays inside one built-in"],
        GREEDY.arrays,
        "JSON.parse('['.repeat(1e6))",
        "return 7",
      ];
      const results = await Promise.all([...scripts, ...scripts].map((code) => api.run(CODE, { code })));
      assert.equal(
        results.map(({ data }) => data?.createJob[0].code),
        [undefined, undefined, undefined, 7, undefined, undefined, undefined, 7],
      );
    },
    { hookTimeout: 300 },
  ),
);

test(
  "a hook has standard JavaScript, and nothing of the host",
  inSandbox(async (api) => {
    const names = [
      "process",
      "require",
      "fetch",
      "setTimeout",
      "WebAssembly",
      "std",
      "os",
      "Proxy",
      "BigInt",
    ];
    await api.is(RUN, [...Array(7).fill("undefined"), "function", "function"], {
      script: `const all = ctx.log.constructor("return globalThis")(); return ${JSON.stringify(names)}.map((name) => typeof all[name])`,
    });
    assert.match(await api.fails(RUN, "HOOK_FAILED", { script: "await import('node:fs')" }), /cannot import/);
    await api.is(RUN, ["é😀\u0001", "18446744073709551616", "1970-01-01T00:00:00.000Z", [3, 2, 1]], {
      script: "return ['é😀\u0001', 2n ** 64n, new Date(0), [1, 2, 3].toReversed()]",
    });
    await api.fails(RUN, "HOOK_FAILED", { script: "return { price: 0 / 0 }" });
  }),
);

test(
  "a hook that logs without end writes a bounded log",
  inSandbox(async (api, log) => {
    await api.data(RUN, { script: "for (let i = 0; i < 300; i++) console.log('x'.repeat(5000))" });
    assert.equal([log.length, log[0].length], [201, "Query.run: ".length + 4001]);
  }),
);

test("an error is logged with the hook's own file and line, however its lines end", async () => {
  const lines = [
    "interface Args {",
    "  script: string;",
    "}",
    "function check(script: string): void {",
    "  while (script === 'loop') {}",
    "  throw new Error('not today');",
    "}",
    "export default { Query: { run: ({ script }: Args) => { check(script) } } };",
  ];
  for (const text of [lines.join("\n"), `\uFEFF${lines.join("\r\n")}`, lines.join("\r")]) {
    await inSandbox(
      async (api, log) => {
        assert.is(await api.fails(RUN, "HOOK_FAILED", { script: "" }), "not today");
        assert.is(
          log[0].replace(/:\d+\)/g, ")"),
          "hook Query.run failed: not today\n    at check (shop.ts:6)\n    at run (shop.ts:8)",
        );
      },
      { hooks: text, hooksName: "shop.ts" },
    )();
  }
  await inSandbox(
    async (api, log) => {
      await api.fails(RUN, "HOOK_FAILED", { script: "loop" });
      assert.match(log[0], /at check \(shop\.ts:[45]:\d+\)/);
    },
    { hooks: lines.join("\n"), hooksName: "shop.ts", hookTimeout: 200 },
  )();
});

test("a file that does not load is refused, with the place and the cause", async () => {
  const refusal = (text) =>
    openEngine({ schema, hooks: text, hookMemory: 2 ** 24 }).then(
      assert.unreachable,
      ({ message }) => message,
    );

  assert.is(
    await refusal("export default {\n  Job: { a b }\n}"),
    'hooks.ts:2:14: error: Unexpected token, expected "(".\n    Job: { a b }\n               ^',
  );
  assert.match(
    await refusal("\nnull.x; export default {}"),
    /^error: hooks.ts could not be loaded.*\n.*hooks.ts:2/,
  );
  assert.match(await refusal("import fs from 'node:fs'; export default { fs }"), 'cannot import "node:fs"');
  assert.match(await refusal("module.exports = {}"), "Write export default");
  assert.match(await refusal("export const Job = {}"), "export default { … }");
  assert.match(await refusal(""), "export default { … }");
  assert.match(await refusal("await new Promise(() => {}); export default {}"), "nothing will settle");
  assert.match(await refusal(`${GREEDY.arrays}; export default {}`), "--hook-memory");
  assert.match(await refusal("./hooks.ts"), "not its path");
});

test(
  "a file may import types, declare enums and await at its top level",
  inSandbox((api) => api.is(RUN, ["High", 42], { script: "" }), {
    hooks: `
      import type { Job } from "./generated/types";
      enum Level { Low, High }
      const answer = await Promise.resolve(42);
      export default { Query: { run: () => [Level[1], answer] } } satisfies object;`,
  }),
);

test.run();
