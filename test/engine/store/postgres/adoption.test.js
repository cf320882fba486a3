import { Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../../engine/index.ts";
import { migratePostgres, postgresSchema } from "../../../../engine/store/postgres/open.ts";
import { compileSchema } from "../../../../schema/index.ts";
import { clientOf } from "../../../support/engine.js";
import { needPostgres, newDatabase, query } from "../../../support/postgres.js";

needPostgres(test);

const ANN = "00000000-0000-4000-8000-00000000000a";
const SHOP = `
  create type mood as enum ('up', 'down');
  create table customer (
    id uuid primary key default gen_random_uuid(), name varchar(10) not null, email text, mood mood default 'up',
    labels text[], extra jsonb, joined timestamp default now(), score real
  );
  create unique index on customer (lower(email));
  create table "Order Head" (
    no bigint generated always as identity primary key, customer_id uuid not null references customer on delete cascade,
    total numeric(8, 2) check (total >= 0), doubled numeric generated always as (total * 2) stored
  );
  create table tag (code char(4) primary key);
  create table customer_tag (customer_id uuid references customer, tag_code char(4) references tag, primary key (customer_id, tag_code));
  create table shelf (id integer primary key);
  create view names as select name from customer order by name;
  insert into customer values ('${ANN}', 'ann', 'Ann@x', 'down', '{a,"b c"}', '{"k": 1}', '2021-01-01 10:00:00.123456', 0.1);
  insert into customer (name) values ('Bob');
  insert into "Order Head" (customer_id, total) values ('${ANN}', 9.5);
  insert into tag values ('ab');
  insert into customer_tag values ('${ANN}', 'ab')`;

async function withShop(use) {
  const db = await newDatabase();
  await query(db, SHOP);
  await use(db, (await postgresSchema(db))[0].body);
}

async function using(options, use) {
  const engine = await openEngine(options);
  try {
    await use(clientOf(engine));
  } finally {
    await engine.close();
  }
}

test("introspect prints a schema for another program's tables", () =>
  withShop((_, schema) => {
    assert.fixture(
      schema,
      `type OrderHead @db(name: "Order Head") {
  no: BigInt! @id
  customer: customer! @db(name: "customer_id") @onDelete(action: CASCADE)
  total: Decimal
  doubled: Decimal @readOnly
}

type customer {
  id: ID!
  name: String!
  email: String @unique(ignoreCase: true)
  mood: String @default(value: "up")
  labels: [String]
  extra: JSON
  joined: DateTime @default(value: "now")
  score: Float
  OrderHead: [OrderHead!]!
  tag: [tag!]! @relation(name: "customer_tag", through: "customer_tag")
}

type customer_tag {
  customer: customer! @id @db(name: "customer_id") @onDelete(action: CASCADE)
  tag_code: tag! @id @onDelete(action: CASCADE)
}

type names @model(create: false, update: false, delete: false, upsert: false) {
  rowid: Int! @id
  name: String
}

type shelf {
  id: Int!
}

type tag {
  code: String! @id
  customer: [customer!]! @relation(name: "customer_tag", through: "customer_tag")
}
`,
    );
  }));

test("an adopted database is read and written in its own types, and nothing is created in it", () =>
  withShop(async (db, schema) => {
    const objects = "select count(*) from pg_class where relnamespace = current_schema()::regnamespace";
    const before = await query(db, objects);
    await using({ schema, db }, async (client) => {
      await client.is(`{ getcustomer(id: "${ANN}") { mood labels extra joined score } }`, {
        mood: "down",
        labels: ["a", "b c"],
        extra: { k: 1 },
        joined: "2021-01-01T10:00:00.123456Z",
        score: 0.1,
      });
      await client.is('{ getcustomer(id: "no uuid") { name } }', null);
      await client.is("{ readcustomer(order: [{ name: ASC }]) { name } }", [
        { name: "Bob" },
        { name: "ann" },
      ]);
      await client.is(
        `{ readcustomer(input: { id: { in: ["${ANN}", "x"] }, joined: { eq: "2021-01-01T10:00:00.123456Z" }, labels: { has: "b c" }, mood: { startsWith: "d" }, extra: { path: ["k"], eq: 1 } }) { tag { code } } }`,
        [{ tag: [{ code: "ab" }] }],
      );
      await client.is("{ aggregatenames { count } }", { count: 2 });

      await client.is(
        `mutation { createcustomer(input: { name: "cy", labels: ["\\"", "{"], OrderHead: { create: [{ total: "1.5" }] }, tag: { connect: ["ab"] } }) { mood labels OrderHead { no total doubled } tag { code } } }`,
        [
          {
            mood: "up",
            labels: ['"', "{"],
            OrderHead: [{ no: "2", total: "1.50", doubled: "3.00" }],
            tag: [{ code: "ab" }],
          },
        ],
      );
      await client.is("mutation { createshelf(inputs: [{}, {}]) { id } }", [{ id: 1 }, { id: 2 }]);
      const taken = await client.fails(
        'mutation { createcustomer(input: { name: "x", email: "ANN@X" }) { id } }',
        "UNIQUE_VIOLATION",
      );
      assert.is(taken, "Another customer already has this email.");
      await client.fails(
        'mutation { createcustomer(input: { name: "far too long a name" }) { id } }',
        "BAD_USER_INPUT",
      );
      await client.fails(
        'mutation { updateOrderHead(input: { no: 1, total: "-1" }) { no } }',
        "CONSTRAINT_VIOLATION",
      );
      await client.is(`mutation { deletecustomer(input: { id: "${ANN}" }) { name } }`, [{ name: "ann" }]);
    });
    assert.equal(await query(db, objects), before);
  }));

test("what an adopted database lacks is named on opening, and only migrate adds it", () =>
  withShop(async (db, printed) => {
    const schema = `${printed.replace("score: Float", 'score: Float  nick: String! @default(value: "n") @search')} type Visit { id: Int!  who: customer! }`;
    const { message } = await openEngine({ schema, db }).catch((error) => error);
    assert.match(message, "the table Visit");
    assert.match(message, "the column customer.nick");

    const { model } = compileSchema([new Source(schema)]);
    assert.equal((await migratePostgres(model, db, {})).steps, [
      "Add the table Visit.",
      "Add the column customer.nick, for customer.nick.",
      "Add a search index for customer.nick.",
      "Add an index for OrderHead.customer.",
      "Add an index for customer_tag.(tag_code, customer).",
      "Add the tables by which engines hear of each other's writes.",
    ]);
    assert.equal((await migratePostgres(model, db, {})).steps, []);
    await using({ schema, db }, (client) =>
      client.is(`mutation { createVisit(input: { who: { connect: "${ANN}" } }) { id who { nick } } }`, [
        { id: 1, who: { nick: "n" } },
      ]),
    );
  }));

test.run();
