// drizzle-graphql has no access rules, so here it does less than the others: any caller reads and writes any row.
import Database from "better-sqlite3";
import { buildSchema } from "drizzle-graphql";
import { relations } from "drizzle-orm";
import { drizzle } from "drizzle-orm/better-sqlite3";
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import Fastify from "fastify";
import mercurius from "mercurius";

const projects = sqliteTable("projects", { id: integer("id").primaryKey(), name: text("name") });
const tasks = sqliteTable("tasks", {
  id: integer("id").primaryKey(),
  title: text("title"),
  projectId: integer("project_id"),
});
const schema = {
  projects,
  tasks,
  projectRelations: relations(projects, ({ many }) => ({ tasks: many(tasks) })),
  taskRelations: relations(tasks, ({ one }) => ({
    project: one(projects, { fields: [tasks.projectId], references: [projects.id] }),
  })),
};

const database = new Database(process.argv[2]);
database.pragma("synchronous = normal");
const app = Fastify();
app.register(mercurius, { schema: buildSchema(drizzle(database, { schema })).schema, jit: 3 });
console.log(`${await app.listen({ port: 0, host: "127.0.0.1" })}/graphql`);
