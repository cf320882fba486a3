// Platformatic DB's own mapper and GraphQL plugins, without its runtime, telemetry or REST routes.
import graphql from "@platformatic/sql-graphql";
import { plugin as mapper } from "@platformatic/sql-mapper";
import Fastify from "fastify";

const app = Fastify();
app.register(mapper, {
  connectionString: `sqlite://${process.argv[2]}`,
  limit: { default: 100_000, max: 100_000 },
  onDatabaseLoad: (db, sql) => db.query(sql`pragma synchronous = normal`),
});
app.register(graphql, { jit: 3, graphiql: false });
console.log(`${await app.listen({ port: 0, host: "127.0.0.1" })}/graphql`);
