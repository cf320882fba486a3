// 1,000 signed-in users under a membership rule: 95% reads with skewed keys, and 5% writes.
// `node test/bench/mixed.js sdlite` leaves out the peers.
import assert from "node:assert/strict";
import { join } from "node:path";
import Database from "better-sqlite3";
import { query, startPostgres } from "../support/postgres.js";
import { agent, post } from "./clients.js";
import { folder, interleaved, load, start } from "./servers.js";
import {
  metricOf,
  PROJECTS_OF_USER,
  range,
  SECRET,
  serveTeams,
  TASKS_IN_PROJECT,
  teamsOf,
  tokenOf,
} from "./teams.js";

const USERS = 1000;
const { rows, projectsOf } = teamsOf(USERS);

const OPERATIONS = {
  sdlite: {
    board: "getProject(id: $id) { name tasks { title } }",
    task: "getTask(id: $id) { title project { name } }",
    write: "updateTask(input: { id: $id, title: $title }) { title }",
  },
  postgraphile: {
    board: "projectByRowId(rowId: $id) { name tasks: tasksByProjectIdList { title } }",
    task: "taskByRowId(rowId: $id) { title project: projectByProjectId { name } }",
    write: "updateTaskByRowId(input: { rowId: $id, taskPatch: { title: $title } }) { task { title } }",
  },
  drizzle: {
    board: "projectsSingle(where: { id: { eq: $id } }) { name tasks { title } }",
    task: "tasksSingle(where: { id: { eq: $id } }) { title project { name } }",
    write: "updateTasks(where: { id: { eq: $id } }, set: { title: $title }) { title }",
  },
};

const documentOf = (api, name) =>
  `${name === "write" ? "mutation ($id: Int!, $title: String!)" : "query ($id: Int!)"} { r: ${OPERATIONS[api][name]} }`;

const tuples = (list) => list.map((values) => `(${values})`).join();
const TABLES = `
  create table projects (id integer primary key, name text not null);
  create table members (user_id integer not null, project_id integer not null references projects, primary key (user_id, project_id));
  create table tasks (id integer primary key, title text not null, done boolean not null, project_id integer not null references projects);
  create index tasks_of_project on tasks (project_id);
  insert into projects values ${tuples(rows.Project.map(({ id, name }) => [id, `'${name}'`]))};
  insert into members values ${tuples(rows.Member.map(({ user, project }) => [user, project]))};
  insert into tasks values ${tuples(rows.Task.map(({ id, title, done, project }) => [id, `'${title}'`, done, project]))};`;
const MINE = "in (select project_id from members where user_id = current_setting('jwt.claims.sub')::integer)";
const POLICIES = `
  create role signed_in; grant select, update on all tables in schema public to signed_in;
  alter table projects enable row level security; create policy mine on projects using (id ${MINE});
  alter table tasks enable row level security; create policy mine on tasks using (project_id ${MINE});
  analyze`;

/** A tenth of the users send 46% of the requests, and each favours some of their projects and tasks. */
function scriptFor(api) {
  const users = range(USERS, (index) => `{ "${tokenOf(index + 1)}", ${projectsOf(index + 1)} }`);
  return `
    local users, count = { ${users} }, 0
    local function skewed(size) return math.floor(size * math.random() ^ 3) + 1 end
    function init() math.randomseed(${Date.now() % 1e9}) end
    function request()
      local user, kind = users[skewed(${USERS})], math.random()
      local project = user[1 + skewed(${PROJECTS_OF_USER})]
      local id, title, document = (project - 1) * ${TASKS_IN_PROJECT} + skewed(${TASKS_IN_PROJECT}), "", "${documentOf(api, "task")}"
      count = count + 1
      if kind < 0.05 then document, title = "${documentOf(api, "write")}", ',"title":"Task ' .. count .. '"'
      elseif kind < 0.525 then document, id = "${documentOf(api, "board")}", project end
      local body = '{"query":"' .. document .. '","variables":{"id":' .. id .. title .. '}}'
      return "POST /graphql HTTP/1.1\\r\\nHost: localhost\\r\\nContent-Type: application/json\\r\\nAuthorization: " .. user[1]
        .. "\\r\\nContent-Length: " .. #body .. "\\r\\n\\r\\n" .. body
    end`;
}

const withPeers = process.argv[2] !== "sdlite";
const postgres = withPeers && (await startPostgres({ synchronous_commit: "off" }));
const peer = (name, ...args) =>
  start(process.execPath, [join(import.meta.dirname, `peers/${name}.js`), ...args]);
const contestants = {};
try {
  contestants["SDLite with the cache"] = { api: "sdlite", server: await serveTeams("cached", rows) };
  contestants["SDLite without it"] = {
    api: "sdlite",
    server: await serveTeams("plain", rows, ["--cache", "0"]),
  };
  if (withPeers) {
    await query(postgres.url, TABLES + POLICIES);
    const file = join(folder, "drizzle.sqlite");
    new Database(file).exec(`pragma journal_mode = wal; ${TABLES}`).close();
    contestants.PostGraphile = {
      api: "postgraphile",
      server: await peer("postgraphile", postgres.url, SECRET),
    };
    contestants["drizzle-graphql, with no token or rule"] = {
      api: "drizzle",
      server: await peer("drizzle-teams", file),
    };
  }

  const ask = async ({ api, server }, name, user) =>
    JSON.parse(
      await post(
        server.url,
        { query: documentOf(api, name), variables: { id: 1, title: "Task 1" } },
        tokenOf(user),
      ),
    ).data.r;
  const [cached] = Object.values(contestants);
  for (const [title, contestant] of Object.entries(contestants)) {
    for (const name of ["board", "task"]) {
      assert.deepEqual(
        await ask(contestant, name, 1),
        await ask(cached, name, 1),
        `${title} gives another ${name}`,
      );
      if (contestant.api !== "drizzle")
        assert.equal(await ask(contestant, name, 2), null, `${title} ignores the rule`);
    }
    assert.match(JSON.stringify(await ask(contestant, "write", 1)), /Task 1/);
  }

  const rates = await interleaved(contestants, ({ api, server }, warming) =>
    load(server, scriptFor(api), { seconds: warming ? 4 : 2 }),
  );
  console.log("| Server | Requests a second | SDLite with the cache, over it |\n| --- | --: | --: |");
  for (const [title, rate] of Object.entries(rates))
    console.log(
      `| ${title} | ${Math.round(rate).toLocaleString("en")} | ${(Object.values(rates)[0] / rate).toFixed(2)}× |`,
    );
  const [hits, misses] = await Promise.all(
    ["hits", "misses"].map((kind) => metricOf(cached.server, `sdlite_cache_${kind}_total`)),
  );
  console.log(`\nThe cache answered ${Math.round((100 * hits) / (hits + misses))}% of the reads.`);
} finally {
  agent.destroy();
  await Promise.all(Object.values(contestants).map(({ server }) => server.stop()));
  if (postgres) await postgres.stop();
}
