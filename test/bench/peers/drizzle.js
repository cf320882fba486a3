import Fastify from "fastify";
import mercurius from "mercurius";
import { drizzleSchema } from "./drizzle-schema.js";

const app = Fastify();
// A document is compiled on its third use, so one that is never repeated does not pay for that.
app.register(mercurius, { schema: drizzleSchema(process.argv[2]), jit: 3 });
console.log(`${await app.listen({ port: 0, host: "127.0.0.1" })}/graphql`);
