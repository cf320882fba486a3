import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../../engine/index.ts";
import { inFolder } from "../../../support/cli.js";
import { eventually, query, startPostgres } from "../../../support/postgres.js";

const SEED = Number(process.env.SEED ?? 1);
const ROUNDS = Number(process.env.RUNS ?? 24);
const ACCOUNTS = [0, 1, 2, 3, 4, 5];

const IS_MEMBER = '{ team: { members: { user: { eq: "$auth.sub" } } } }';
const schema = `
  type Account @check(sql: "balance >= 0") { id: Int!  balance: Int! }
  type Transfer { id: ID!  source: Int!  target: Int!  amount: Int! }
  type Tag { id: Int!  name: String! @unique  uses: Int! @default(value: 0) }
  type Booking @noOverlap(start: "from", end: "to") { id: ID!  from: Int!  to: Int! }
  type Folder { id: Int!  parent: Folder @relation(name: "tree") @acyclic  children: [Folder!]! @relation(name: "tree") }
  type Team @allow(role: "user", to: [READ]) { id: Int!  members: [Member!]!  posts: [Post!]! }
  type Member @allow(role: "user", to: [READ]) @allow(role: "user", to: [DELETE], where: ${IS_MEMBER}) { id: ID!  user: String!  team: Team! }
  type Post @allow(role: "user", to: [READ]) @allow(role: "user", to: [CREATE], where: ${IS_MEMBER}) { id: ID!  author: String!  team: Team! }`;

const rounds = Array.from({ length: ROUNDS }, (_, index) => index);
const load = {
  Account: ACCOUNTS.map((id) => ({ id, balance: 100 })),
  Folder: rounds.flatMap((round) => [{ id: 2 * round }, { id: 2 * round + 1 }]),
  Team: rounds.map((id) => ({ id })),
  Member: rounds.flatMap((team) => ["ann", "bob"].map((user) => ({ id: `${user} ${team}`, user, team }))),
};

/** The writes of one round, all sent at once. Each pair is harmless in either order, and harmful if both go unseen. */
function writesOf(round, random) {
  const transfers = [0, 1, 2, 3].map((index) => {
    const [id, source, amount] = [`${round}.${index}`, random(6), 1 + random(70)];
    const target = (source + 1 + random(5)) % 6;
    const text = `a: updateAccount(input: { id: ${source}, balance_add: ${-amount} }) { id }
      b: updateAccount(input: { id: ${target}, balance_add: ${amount} }) { id }
      createTransfer(input: { id: "${id}", source: ${source}, target: ${target}, amount: ${amount} }) { id }`;
    return { kind: "transfer", id, text };
  });
  const pairs = [
    ["ann", "bob"],
    ["bob", "ann"],
  ].flatMap(([user, other], side) => {
    const from = round * 10 + random(3);
    return [
      { kind: "upsert", text: `upsertTag(input: { name: "tag ${round}" }, on: name) { id }` },
      { kind: "booking", text: `createBooking(input: { from: ${from}, to: ${from + 5} }) { id }` },
      {
        kind: "move",
        text: `updateFolder(input: { id: ${2 * round + side}, parent: { connect: ${2 * round + 1 - side} } }) { id }`,
      },
      {
        kind: "post",
        user,
        text: `createPost(input: { author: "${user}", team: { connect: ${round} } }) { id }`,
      },
      {
        kind: "revoke",
        user,
        text: `deleteMember(input: { id: "${other} ${round}" }) { user team { id posts { author } } }`,
      },
    ];
  });
  return [...transfers, ...pairs];
}

const REFUSALS = {
  transfer: ["CONSTRAINT_VIOLATION"],
  upsert: [],
  booking: ["CONSTRAINT_VIOLATION"],
  move: ["CONSTRAINT_VIOLATION"],
  post: ["FORBIDDEN"],
  revoke: ["FORBIDDEN"],
};

function listen(engine, operation) {
  const heard = [];
  void (async () => {
    for await (const { data, errors } of engine.subscribe(operation))
      heard.push(errors ?? Object.values(data)[0]);
  })();
  return heard;
}

test("writes from three engines keep every invariant and send each event once, through a kill and a restart", async () => {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed: SEED, numRuns: ROUNDS * 40 });
  const random = (below) => numbers.pop() % below;
  const server = await startPostgres();
  const options = { schema, db: server.url, implicitAllow: true, timeout: 120_000 };
  const engines = [];
  try {
    engines.push(await openEngine({ ...options, load }));
    engines.push(await openEngine(options));
    const heard = engines.map((engine) =>
      listen(engine, "subscription { createdTransfer { id source target amount } }"),
    );
    await eventually(async () => (await query(server.url, "select from _sdlite_interests")).length === 2);

    const results = [];
    await inFolder(async ({ file, serve }) => {
      const third = await serve([file("app.graphql", schema), "--db", server.url, "--implicit-allow"]);
      const [killAt, crashAt] = [Math.floor(ROUNDS / 3), Math.floor((ROUNDS * 2) / 3)];
      for (const round of rounds) {
        const sent = writesOf(round, random).map(async (write) => {
          const operation = `mutation { ${write.text} }`;
          const auth = write.user && { sub: write.user, roles: ["user"] };
          const engine = engines[random(auth || round > killAt ? 2 : 3)];
          const { data, errors } = await (engine?.execute(operation, {}, auth && { auth }) ??
            third.post(operation).catch(() => ({ errors: [{ extensions: { code: "UNAVAILABLE" } }] })));
          const code = errors?.[0].extensions.code;
          const disturbed = round === crashAt || (round === killAt && !engine);
          const allowed = [undefined, ...REFUSALS[write.kind], ...(disturbed ? ["UNAVAILABLE"] : [])];
          results.push({ ...write, data, code, unexpected: !allowed.includes(code) && errors });
        });
        await Promise.race(sent);
        if (round === killAt) await third.stop("SIGKILL");
        if (round === crashAt) await server.halt().then(server.resume);
        await Promise.all(sent);
      }
    });
    assert.equal(
      results.filter(({ unexpected }) => unexpected),
      [],
    );

    const { data } = await engines[0].execute(`{
      readAccount { balance }  readTransfer { id }  readTag { name }  readBooking { from }
      readFolder { id parent { parent { id } } }  readTeam { members { user } posts { author } }
    }`);
    const stored = data.readTransfer.map(({ id }) => id);
    for (const { kind, id, code } of results)
      if (kind === "transfer" && code !== "UNAVAILABLE") assert.is(stored.includes(id), !code, id);

    // Both engines hear one order, in which no account is ever overdrawn, and which leads to what is stored.
    await eventually(() =>
      heard.every((events) => events.length >= stored.length || events.some(Array.isArray)),
    );
    assert.equal(heard[0], heard[1]);
    assert.equal(heard[0].map(({ id }) => id).sort(), stored.sort());
    const balances = ACCOUNTS.map(() => 100);
    for (const { source, target, amount } of heard[0]) {
      balances[target] += amount;
      assert.ok((balances[source] -= amount) >= 0, "An event came before the one that paid for it.");
    }
    assert.equal(
      data.readAccount.map(({ balance }) => balance),
      balances,
    );

    const onePerRound = (values) => {
      assert.is(new Set(values).size, values.length);
      assert.ok(values.length >= ROUNDS - 2);
    };
    onePerRound(data.readTag.map(({ name }) => name));
    onePerRound(data.readBooking.map(({ from }) => Math.floor(from / 10)));
    onePerRound(data.readFolder.filter(({ parent }) => parent).map(({ id }) => Math.floor(id / 2)));

    // Two members cannot both remove each other, and nobody posts after the removal that listed their posts.
    assert.equal(
      data.readTeam.filter(({ members }) => members.length === 0),
      [],
    );
    const removals = results.flatMap(({ data }) => data?.deleteMember ?? []);
    onePerRound(removals.map(({ team }) => team.id));
    for (const { user, team } of removals) {
      const theirs = ({ posts }) => posts.filter(({ author }) => author === user);
      assert.equal(theirs(data.readTeam[team.id]), theirs(team));
    }
  } finally {
    for (const engine of engines) await engine.close();
    await server.stop();
  }
});

test.run();
