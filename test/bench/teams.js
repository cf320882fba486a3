// Users, projects and tasks under a membership rule, for the benchmarks in which every caller sees other rows.
import { createHmac } from "node:crypto";
import { ENGINE, file, folder, start } from "./servers.js";

export const SECRET = "a secret of the benchmark, and long enough";
export const PROJECTS_OF_USER = 3;
export const TASKS_IN_PROJECT = 20;
const USERS_FOR_PROJECT = 4;

const IS_MEMBER = '{ members: { user: { id: { eq: "$auth.sub" } } } }';
const SCHEMA = `
  type User { id: Int!  memberships: [Member!]! }
  type Member { id: Int!  user: User!  project: Project! }
  type Project @allow(role: "user", to: [READ], where: ${IS_MEMBER}) {
    id: Int!  name: String!  members: [Member!]!  tasks: [Task!]!
  }
  type Task @allow(role: "user", to: [ALL], where: { project: ${IS_MEMBER} }) {
    id: Int!  title: String!  done: Boolean!  project: Project!
  }`;

export const range = (length, make) => Array.from({ length }, (_, index) => make(index));

/** User 1 alone is in project 1. Each other user is in three of the other projects, which have twelve members each. */
export function teamsOf(users) {
  const shared = Math.ceil(users / USERS_FOR_PROJECT);
  const projectsOf = (user) =>
    user === 1 ? [1, 1, 1] : range(PROJECTS_OF_USER, (index) => ((user + index * 7) % shared) + 2);
  const pairs = range(users, (index) =>
    [...new Set(projectsOf(index + 1))].map((project) => [index + 1, project]),
  );
  const rows = {
    User: range(users, (index) => ({ id: index + 1 })),
    Project: range(shared + 1, (index) => ({ id: index + 1, name: `Project ${index + 1}` })),
    Member: pairs.flat().map(([user, project], index) => ({ id: index + 1, user, project })),
    Task: range((shared + 1) * TASKS_IN_PROJECT, (index) => ({
      id: index + 1,
      title: `Task ${index + 1}`,
      done: index % 3 === 0,
      project: Math.floor(index / TASKS_IN_PROJECT) + 1,
    })),
  };
  return { rows, projectsOf };
}

export function tokenOf(user) {
  const encoded = (part) => Buffer.from(JSON.stringify(part)).toString("base64url");
  const claims = { sub: String(user), exp: Math.floor(Date.now() / 1000) + 3600 };
  const signed = `${encoded({ alg: "HS256" })}.${encoded(claims)}`;
  return `Bearer ${signed}.${createHmac("sha256", SECRET).update(signed).digest("base64url")}`;
}

export function serveTeams(name, rows, flags = [], db = `${folder}/${name}.sqlite`) {
  const [schema, data] = [file("teams.graphql", SCHEMA), file(`${name}.json`, JSON.stringify(rows))];
  const store = ["--db", db, "--load", data, "--durability", "relaxed"];
  return start(ENGINE, ["serve", schema, "--port", "0", "--jwt-secret", SECRET, ...store, ...flags]);
}

export async function metricOf({ url }, name) {
  const text = await (await fetch(new URL("/metrics", url))).text();
  return Number(new RegExp(`^${name} (\\S+)`, "m").exec(text)[1]);
}
