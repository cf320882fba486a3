// What `_deep` costs against a hand-written recursive query that builds the same JSON, on one SQLite file.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import Database from "better-sqlite3";
import { openEngine } from "../../engine/index.ts";

const ROUNDS = 3;
const WARM_UP = 10_000;
const SCHEMA = `type Node { id: Int!  name: String!  parent: Node @relation(name: "tree")  children: [Node!]! @relation(name: "tree") }`;
const SHAPES = {
  "a tree of 1,000,000": { size: 1_000_000, parent: "(n + 8) / 10" },
  "a chain of 100,000": { size: 100_000, parent: "n - 1" },
};

// These take the rows to hold no loop, which the engine does not.
const DOWN = (columns, more) => `with recursive walk (id, hops${columns}) as (
  select id, 1${columns} from Node where parent = 1 union all
  select Node.id, hops + 1${more} from walk join Node on Node.parent = walk.id)`;
const UP = (id) => `with recursive walk (id, hops, name, parent) as (
  select id, 1, name, parent from Node where id = (select parent from Node where id = ${id}) union all
  select Node.id, hops + 1, Node.name, Node.parent from walk join Node on Node.id = walk.parent)`;
const AS_JSON =
  "select json_group_array(json_object('id', id, 'name', name)) from (select id, name from walk order by hops, id)";

const casesOf = (size) => ({
  "all below the root": [
    "{ getNode(id: 1) { rows: children_deep { id name } } }",
    `${DOWN(", name", ", Node.name")} ${AS_JSON}`,
    (data) => JSON.stringify(data.getNode.rows),
  ],
  "their count": [
    "{ getNode(id: 1) { rows: children_deep_aggregate { count } } }",
    `${DOWN("", "")} select count(*) from walk`,
    (data) => data.getNode.rows.count,
  ],
  "a filter over all rows": [
    "{ aggregateNode(input: { parent_deep: { id: { eq: 1 } } }) { count } }",
    `${DOWN("", "")} select count(*) from Node where id in (select id from walk)`,
    (data) => data.aggregateNode.count,
  ],
  "all above the last row": [
    `{ getNode(id: ${size}) { rows: parent_deep { id name } } }`,
    `${UP(size)} ${AS_JSON}`,
    (data) => JSON.stringify(data.getNode.rows),
  ],
});

async function timed(call) {
  const started = performance.now();
  let calls = 0;
  for (; calls === 0 || performance.now() - started < 20; calls++) await call();
  return (performance.now() - started) / calls;
}

for (const [shape, { size, parent }] of Object.entries(SHAPES)) {
  const folder = mkdtempSync(join(tmpdir(), "trees-"));
  const db = join(folder, "trees.sqlite");
  const engine = await openEngine({ cache: 0, schema: SCHEMA, db, timeout: 120_000 });
  const database = new Database(db);
  database.exec(`with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < ${size})
    insert into Node (id, name, parent) select n, 'node ' || n, nullif(${parent}, 0) from numbers; pragma wal_checkpoint; pragma cache_size = -49152`);

  for (const [name, [query, text, pick]] of Object.entries(casesOf(size))) {
    const statement = database.prepare(text).pluck();
    const byHand = () => JSON.parse(statement.get());
    const { data, errors } = await engine.execute(query);
    if (errors || pick(data) !== statement.get())
      throw new Error(`${name} differs: ${JSON.stringify(errors)}`);

    // A short walk is mostly JavaScript, which is slow until it has been compiled.
    if ((await timed(byHand)) < 1) for (let call = 0; call < WARM_UP; call++) await engine.execute(query);

    const times = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      times[0].push(await timed(() => engine.execute(query)));
      times[1].push(await timed(byHand));
    }
    const [ours, theirs] = times.map((each) => each.sort((a, b) => a - b)[ROUNDS >> 1]);
    console.log(
      `${shape}, ${name}: ${ours.toFixed(2)} ms, by hand ${theirs.toFixed(2)} ms (${(ours / theirs).toFixed(2)}×)`,
    );
  }
  database.close();
  await engine.close();
  rmSync(folder, { recursive: true });
}
