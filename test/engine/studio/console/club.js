import { SignJWT } from "jose";

// A club with accounts, rules, jobs and mail, for the tests of the console.

export const SECRET = "a secret of the tests, which is long enough";

export const schema = `
type Member
  @accounts
  @allow(role: "user", to: [READ])
  @allow(role: "user", to: [UPDATE], where: { handle: { eq: "$auth.sub" } }) {
  handle: String! @id
  email: Email!
  roles: [String!]!
  phone: String @allow(role: "user", to: [READ, UPDATE], where: { handle: { eq: "$auth.sub" } })
}

type Note
  @model(delete: false)
  @allow(role: "anyone", to: [READ], where: { shared: { eq: true } })
  @allow(role: "user", to: [ALL], where: { by: { handle: { eq: "$auth.sub" } } })
  @allow(role: "user", to: [READ], where: { team: { eq: "$auth.team" } })
  @allow(role: "user", to: [READ], where: { to: { eq: "$auth.email" } })
  @allow(role: "editor", to: [READ]) {
  id: Int!
  title: String!
  shared: Boolean! @default(value: false)
  team: String
  to: String
  by: Member
}

type Mutation {
  order(job: String!, args: JSON): String @action @allow(role: "admin")
  post(mail: JSON!): Boolean @action @allow(role: "admin")
}`;

export const hooks = `export default {
  authenticate: (claims) => ({ ...claims, ...(claims.sub === "ann" && { team: "red" }) }),
  Mutation: {
    order: ({ job, args }, ctx) => ctx.enqueue(job, args),
    post: ({ mail }, ctx) => ctx.mail(mail).then(() => true),
  },
  jobs: {
    async publish({ noteId, password, link }, ctx) {
      const { data } = await ctx.execute("query ($id: Int!) { getNote(id: $id) { id } }", { id: noteId });
      if (!data.getNote) throw new Error(\`<b>No note</b> for \${password} at \${link}\`);
    },
  },
};`;

export const rows = {
  Member: [{ handle: "cy", email: "cy@example.com", roles: ["editor"] }],
  Note: [
    { id: 1, title: "Shared", shared: true },
    { id: 2, title: "For the reds", team: "red" },
    { id: 3, title: "To Ann", to: "ann@example.com" },
    { id: 4, title: "Cy's own", by: "cy" },
  ],
};

export const ORDER = "mutation ($job: String!, $args: JSON) { order(job: $job, args: $args) }";
export const POST = "mutation ($mail: JSON!) { post(mail: $mail) }";

export const sign = (claims) =>
  new SignJWT(claims)
    .setProtectedHeader({ alg: "HS256" })
    .setExpirationTime("1h")
    .sign(new TextEncoder().encode(SECRET));

/** Someone who calls a server with a token, or with other headers. */
export function callerOf(url, token, more = {}) {
  const headers = {
    "content-type": "application/json",
    ...(token && { authorization: `Bearer ${token}` }),
    ...more,
  };
  /** The answer's data, or else the code of its first error. */
  async function post(path, body) {
    const response = await fetch(new URL(path, url), { method: "POST", headers, body: JSON.stringify(body) });
    const { data, errors } = await response.json();
    return errors ? errors[0].extensions.code : data;
  }
  return {
    token,
    call: (name, params = {}) => post(`/_studio/studio/console/${name}`, params),
    async ask(query, variables) {
      const data = await post("/graphql", { query, variables });
      return typeof data === "string" ? data : Object.values(data)[0];
    },
  };
}
