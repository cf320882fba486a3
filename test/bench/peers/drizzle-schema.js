import Database from "better-sqlite3";
import { buildSchema } from "drizzle-graphql";
import { relations } from "drizzle-orm";
import { drizzle } from "drizzle-orm/better-sqlite3";
import { integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { columnOf, referencesOf, tableOf, TYPES } from "../music.js";

export function drizzleSchema(path) {
  const tables = {};
  for (const [type, fields] of Object.entries(TYPES)) {
    const columns = Object.entries(fields).map(([field, kind]) => {
      const make =
        Array.isArray(kind) || kind.startsWith("Int") ? integer : kind.startsWith("Float") ? real : text;
      return [Array.isArray(kind) ? `${field}Id` : field, make(columnOf(type, field))];
    });
    tables[type] = sqliteTable(tableOf(type), {
      id: integer("id").primaryKey({ autoIncrement: true }),
      ...Object.fromEntries(columns),
    });
  }

  const schema = {};
  for (const [type, table] of Object.entries(tables)) {
    schema[tableOf(type)] = table;
    schema[`${type}Relations`] = relations(table, ({ one, many }) =>
      Object.fromEntries([
        ...referencesOf(type).map(({ name, target }) => [
          name,
          one(tables[target], { fields: [table[`${name}Id`]], references: [tables[target].id] }),
        ]),
        ...Object.keys(TYPES).flatMap((from) =>
          referencesOf(from).flatMap(({ target, back }) =>
            target === type ? [[back, many(tables[from])]] : [],
          ),
        ),
      ]),
    );
  }

  const database = new Database(path);
  database.pragma("synchronous = normal");
  return buildSchema(drizzle(database, { schema }), { relationsDepthLimit: 4 }).schema;
}
