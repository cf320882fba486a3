import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../engine/index.ts";
import { warningsOf } from "../../support/schema.js";

test("the library lists all warnings, on a fork too, and prints those about unprotected data", async () => {
  const [warn, printed] = [console.warn, []];
  console.warn = (text) => printed.push(text);
  const engine = await openEngine({ schema: "type Wage @cached { id: ID!  sum: Int @isOwner }" }).finally(
    () => (console.warn = warn),
  );
  const fork = await engine.fork();
  assert.equal(
    engine.warnings.map((text) => /^schema\.graphql:1:\d+: warning: .*?`(@\w+)`/.exec(text)[1]),
    ["@cached", "@isOwner"],
  );
  assert.equal(printed, [engine.warnings[1]]);
  assert.equal(fork.warnings, engine.warnings);
  await Promise.all([fork.close(), engine.close()]);
});

test("a declared directive is warned of if its name or its arguments speak of access", () => {
  const warns = (name, use = "") =>
    warningsOf(`directive @${name}(roles: [String]) on OBJECT  type A @${name}${use} { id: ID! }`).some(
      (text) => text.includes("unprotected"),
    );
  for (const name of ["requireAuth", "ACL", "isOwner", "has_permission", "adminOnly", "loggedIn", "policy"])
    assert.ok(warns(name), name);
  assert.ok(warns("only", '(roles: ["staff"])'));
  for (const name of ["author", "cacheControl", "inaccessible", "canonical"])
    assert.not.ok(warns(name), name);
});

test("types that lose their tables to a root field are named, with the fix", () => {
  const types = "type Cook { name: String  pies: [Pie!]! }  type Pie { cook: Cook }";
  for (const others of ["", "type Oven { id: ID! }"]) {
    const [warning, ...rest] = warningsOf(`${types} ${others} type Query { best: Cook }`);
    assert.match(warning, /^`Cook` and `Pie` get no table.*add `id: ID!`/);
    assert.is(warning.includes("engine mock"), others === "");
    assert.equal(rest, []);
  }
  assert.match(
    warningsOf("type A { a: Int } type B { b: Int } type Query { a: A }")[0],
    /^`A` gets no table/,
  );
  assert.equal(warningsOf("type A { id: ID! } type Sum { n: Int } type Query { sum: Sum }"), []);
  assert.equal(warningsOf("type Sum @embedded { n: Int } type Query { sum: Sum }"), []);
});

test("a complete API is pointed to the mock command", () => {
  const api = (mark) => `type Pie ${mark} { id: ID! }  type Query { pie(id: ID!): Pie  pies: [Pie!]! }`;
  assert.match(warningsOf(api(""))[0], /complete API.*`engine mock`/);
  assert.equal(warningsOf(api("@model")), []);
  assert.equal(warningsOf("type Pie { id: ID! }  type Query { best: [Pie!]! }"), []);
});

test.run();
