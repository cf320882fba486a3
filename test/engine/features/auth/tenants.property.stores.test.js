// Random schemas with membership rules, and random mutations drawn from each one's own input types.
import {
  getNamedType,
  getNullableType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
} from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { store, withEngine } from "../../../support/engine.js";

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? (store === "native" ? 8 : 3));
const OPERATIONS = 100;
const TYPES = ["User", "Org", "Member", "Project", "Doc"];
/** The keys of the other tenant's rows start with `their`. */
const KEYS = ["their", "their", "mine", "mine", "new"];

function chanceOf(seed) {
  let state = seed * 7919 + 13;
  const next = () => (state = (state * 48271) % 2147483647) / 2147483647;
  return { maybe: (odds = 0.5) => next() < odds, pick: (items) => items[Math.floor(next() * items.length)] };
}

function worldOf({ maybe, pick }) {
  const me = `user: { id: { eq: "$auth.sub" } }`;
  const inOrg = pick([
    `members: { ${me} }`,
    `members: { ${me}, role: { eq: OWNER } }`,
    `not: { members_none: { ${me} } }`,
    `people: { id: { eq: "$auth.sub" } }`,
  ]);
  const rule = (where, to = "ALL") =>
    `@allow(role: "user", to: [${to}]${where ? `, where: { ${where} }` : ""})`;
  const marks = () => pick(["", "", "@history"]);
  const bin = maybe() ? "@softDelete" : "";
  const parent = (type) => pick([`${type}!`, type, `${type} @onDelete(action: CASCADE)`]);
  const schema = `
    enum Role { OWNER VIEWER }
    type User ${rule("", "READ")} ${rule(`id: { eq: "$auth.sub" }`, "UPDATE")} { id: ID!  memberships: [Member!]!  orgs: [Org!]! }
    type Org ${bin} ${rule("", "READ, CREATE")} ${rule(inOrg)} { id: ID!  name: String  members: [Member!]!  people: [User!]!  projects: [Project!]! }
    type Member ${bin} ${marks()} ${rule(`org: { ${inOrg} }`)} ${maybe() ? rule(me, "READ, DELETE") : ""} { id: ID!  org: ${parent("Org")}  user: User!  role: Role! }
    type Project ${bin} ${rule(`org: { ${inOrg} }`)} { id: ID!  name: String  org: ${parent("Org")}  docs: [Doc!]! }
    type Doc ${bin} ${marks()} ${rule(`project: { org: { ${inOrg} } }`)} { id: ID!  name: String  project: ${parent("Project")} }`;
  const each = (row) => ["their", "mine"].map((id) => ({ id, ...row(id) }));
  const rows = {
    User: each(() => ({})),
    Org: each((id) => ({ people: [id] })),
    Member: each((id) => ({ org: id, user: id, role: "OWNER" })),
    Project: each((id) => ({ org: id })),
    Doc: each((id) => ({ project: id })),
  };
  return { schema, rows };
}

function valueOf(chance, type, depth, name) {
  const { maybe, pick } = chance;
  const named = getNamedType(type);
  if (isListType(getNullableType(type))) return `[${valueOf(chance, named, depth, name)}]`;
  if (isEnumType(named)) return pick(["OWNER", "OWNER", "VIEWER"]);
  if (named.name === "Boolean") return "true";
  if (!isInputObjectType(named)) return JSON.stringify(name === "user" ? "mine" : pick(KEYS));

  const fields = Object.values(named.getFields());
  const isRelation = fields.some((field) => field.name === "connect");
  const chosen = isRelation
    ? [depth > 4 || maybe() ? fields[0] : pick(fields)]
    : fields.filter((field) => isNonNullType(field.type) || maybe(depth > 4 ? 0 : 0.4));
  return `{ ${chosen.map((field) => `${field.name}: ${valueOf(chance, field.type, depth + 1, isRelation ? name : field.name)}`).join(", ")} }`;
}

function mutationOf(chance, schema) {
  const roots = schema.getMutationType().getFields();
  const fields = Array.from({ length: chance.pick([1, 1, 2]) }, (_, index) => {
    const verb = chance.pick([
      "create",
      "create",
      "create",
      "update",
      "update",
      "update",
      "upsert",
      "clone",
      "delete",
      "restore",
    ]);
    const type = chance.pick([...TYPES, "Member"]);
    const { name, args } = roots[verb + type] ?? roots[`update${type}`];
    return `f${index}: ${name}(input: ${valueOf(chance, args.find((arg) => arg.name === "input").type, 0)}) { id }`;
  });
  return `mutation { ${fields.join(" ")} }`;
}

const THEIRS = `{ getOrg(id: "their") { name people { id } members { id role user { id } } projects { id name docs { id name } } } }`;
const SIGHT = `{ getMember(id: "their") { id } getProject(id: "their") { id } getDoc(id: "their") { id } }`;

for (let seed = SEED; seed < SEED + RUNS; seed++) {
  test(`a caller with no membership neither changes a tenant's rows nor gains sight of them (seed ${seed})`, () => {
    const chance = chanceOf(seed);
    const { schema, rows } = worldOf(chance);
    return withEngine(schema, { rows }, async (api) => {
      const stranger = api.as({ sub: "mine" });
      const before = await api.data(THEIRS);
      let written = 0;
      for (let count = 0; count < OPERATIONS; count++) {
        const mutation = mutationOf(chance, api.engine.schema);
        const code = (await stranger.run(mutation)).errors?.[0].extensions.code;
        assert.not.match(code ?? "", /INTERNAL|GRAPHQL/, mutation);
        if (code) continue;
        written++;
        assert.equal(await api.data(THEIRS), before, `${schema}\n${mutation}`);
        assert.equal(Object.values(await stranger.data(SIGHT)), [null, null, null], `${schema}\n${mutation}`);
      }
      assert.ok(written > 0, "every mutation was refused");
    });
  });
}

test.run();
