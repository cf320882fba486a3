import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import Database from "better-sqlite3";
import { eq } from "drizzle-orm";
import { drizzle } from "drizzle-orm/better-sqlite3";
import { migrate } from "drizzle-orm/better-sqlite3/migrator";
import { integer, numeric, sqliteTable, text } from "drizzle-orm/sqlite-core";

const [path, action, rows] = process.argv.slice(2);
const db = drizzle(new Database(path));
const item = sqliteTable("item", {
  id: integer().primaryKey(),
  name: text(),
  at: integer({ mode: "timestamp_ms" }),
  day: text(),
  opens: text(),
  live: integer({ mode: "boolean" }),
  price: numeric(),
  count: integer(),
});
const MIGRATION = `CREATE TABLE item (id integer PRIMARY KEY NOT NULL, name text, at integer DEFAULT (unixepoch() * 1000),
  day text, opens text, live integer DEFAULT false, price numeric(8, 2), count integer);`;

function finds(id, column, given) {
  const value = column === "at" ? new Date(given) : given;
  const matches = db.select().from(item).where(eq(item[column], value)).all();
  return matches.some((row) => row.id === id && JSON.stringify(row[column]) === JSON.stringify(value));
}

if (action === "find") {
  const found = JSON.parse(rows).map((row) =>
    Object.keys(row).filter((column) => finds(row.id, column, row[column])),
  );
  const { version } = JSON.parse(
    readFileSync(join(import.meta.dirname, "node_modules/drizzle-orm/package.json")),
  );
  console.log(JSON.stringify({ version, found }));
} else {
  const migrationsFolder = join(dirname(path), "drizzle");
  mkdirSync(join(migrationsFolder, "meta"), { recursive: true });
  writeFileSync(join(migrationsFolder, "0000.sql"), MIGRATION);
  writeFileSync(
    join(migrationsFolder, "meta/_journal.json"),
    JSON.stringify({ entries: [{ tag: "0000", when: Date.now() }] }),
  );
  migrate(db, { migrationsFolder });
  if (action === "filled")
    db.insert(item)
      .values({ name: "own", at: new Date(1600000000123), live: true })
      .run();
}
