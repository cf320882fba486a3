import { createHmac } from "node:crypto";
import { createServer } from "node:http";
import { postgraphile } from "postgraphile";
import { PostGraphileConnectionFilterPreset } from "postgraphile-plugin-connection-filter";
import { makePgService } from "postgraphile/adaptors/pg";
import { grafserv } from "postgraphile/grafserv/node";
import { PostGraphileAmberPreset } from "postgraphile/presets/amber";

const secret = process.argv[3];
const verified = new Map();

/** The settings that row-level security reads. A token is verified once, as SDLite's are. */
function settingsOf(authorization) {
  if (!verified.has(authorization)) {
    const [head, claims, signature] = authorization.slice("Bearer ".length).split(".");
    if (createHmac("sha256", secret).update(`${head}.${claims}`).digest("base64url") !== signature)
      throw new Error("The token's signature does not match.");
    verified.set(authorization, {
      role: "signed_in",
      "jwt.claims.sub": JSON.parse(Buffer.from(claims, "base64url")).sub,
    });
  }
  return verified.get(authorization);
}

const instance = postgraphile({
  extends: [PostGraphileAmberPreset, PostGraphileConnectionFilterPreset],
  disablePlugins: ["PgIndexBehaviorsPlugin"],
  schema: { connectionFilterRelations: true, defaultBehavior: "+list" },
  ...(secret && {
    grafast: { context: ({ node }) => ({ pgSettings: settingsOf(node.req.headers.authorization) }) },
  }),
  pgServices: [makePgService({ connectionString: process.argv[2], schemas: ["public"], pubsub: false })],
});

const server = createServer();
await instance.createServ(grafserv).addTo(server);
await instance.getSchema();
server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}/graphql`));
