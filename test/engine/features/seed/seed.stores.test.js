import { test } from "uvu";
import * as assert from "uvu/assert";
import { verifyPassword } from "../../../../engine/base/password.ts";
import { seedRows } from "../../../../engine/features/seed/seed.ts";
import { EVERY_KIND } from "../data/every-kind.js";
import { dump, withRuntime } from "../data/runtime.js";

// The loader judges every seeded row by all the schema's rules, so a seeding that ends has met them.

const seeded = (schema, options) =>
  withRuntime(schema, async (runtime) => {
    await seedRows(runtime, options);
    return dump(runtime);
  });

test("a seed always gives the same rows, keys and times, and another seed gives others", async () => {
  const rows = await seeded(EVERY_KIND, { count: 12, randomSeed: 5 });
  assert.equal(new Set(Object.values(rows).map(({ length }) => length)), new Set([12]));
  assert.equal(await seeded(EVERY_KIND, { count: 12, randomSeed: 5 }), rows);
  assert.not.equal((await seeded(EVERY_KIND, { count: 12, randomSeed: 6 })).User, rows.User);
  assert.ok(await verifyPassword("password", rows.User[0].password));
});

test("unique groups, one-to-ones and cycles are met, also beside earlier rows", () =>
  withRuntime(
    `type User { id: ID!  name: String! @unique  posts: [Post!]! @relation(name: "by")  pinned: Post @relation(name: "pin") }
     type Post { id: Int!  author: User! @relation(name: "by")  code: String! @unique @constraint(maxLength: 3) }
     type Like @unique(fields: ["user", "post"]) { id: Int!  user: User!  post: Post! }
     type Store { id: Int!  manager: Staff! @relation(name: "runs") }
     type Staff { id: Int!  store: Store! @relation(name: "works")  boss: Staff!  badge: Badge! }
     type Badge { id: ID!  staff: Staff! }`,
    async (runtime) => {
      const each = (count) =>
        Object.fromEntries([...runtime.model.types.keys()].map((name) => [name, count]));
      assert.equal(await seedRows(runtime, { count: 1000 }), each(1000));
      assert.equal(await seedRows(runtime, { count: 1 }), each(1));
      assert.equal(await seedRows(runtime, { onlyIfEmpty: true }), {});
      assert.ok((await dump(runtime)).User.every(({ pinned }) => pinned !== null));
    },
  ));

test("checks and @noOverlap are met", async () => {
  const { Booking, Shift } = await seeded(
    `type Room { id: Int! }
     type Booking
       @noOverlap(start: "arrives", end: "leaves", per: ["room"])
       @check(name: "order", sql: "arrives < leaves")
       @check(name: "sum", sql: "total = nights * rate")
       @check(name: "state", sql: "state in ('held', 'paid')")
       @check(name: "code", sql: "code like 'BK-%'")
       @check(name: "floor", sql: "storey between 7000 and 7010")
     { id: Int!  room: Room!  arrives: DateTime!  leaves: DateTime!  nights: Int!  rate: Int!  total: Int!  state: String!  code: String!  storey: Int! }
     type Shift @noOverlap(start: "first", end: "last") { id: Int!  first: LocalDate!  last: LocalDate! }`,
    { count: 15 },
  );
  assert.equal([Booking.length, Shift.length], [15, 15]);
  assert.ok(
    Booking.every(({ total, nights, rate, code }) => total === nights * rate && code.startsWith("BK-")),
  );
});

test.run();
