// Has Django, SQLAlchemy, ActiveRecord and Drizzle each make a database, writes rows into it with SDLite, and has each
// find those rows by their keys and by every column. Each is tried with an empty table, and with rows of its own.
//
//   apt-get install python3-django python3-sqlalchemy ruby-activerecord ruby-sqlite3
//   npm ci --prefix test/frameworks
//   PYTHON=/usr/bin/python3 node test/frameworks/run.js
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { openEngine } from "../../engine/index.ts";
import { introspectFile } from "../../engine/store/sqlite/introspect-file.ts";
import { inFolder } from "../support/cli.js";

const python = process.env.PYTHON ?? "python3";
const PROGRAMS = {
  Django: [python, "with_django.py"],
  SQLAlchemy: [python, "with_sqlalchemy.py"],
  ActiveRecord: ["ruby", "with_active_record.rb"],
  Drizzle: [process.execPath, "with-drizzle.js"],
};

const ROWS = [
  {
    name: "whole",
    at: "2024-03-10T10:00:05.000Z",
    day: "2024-03-10",
    opens: "08:30:00",
    live: true,
    price: "19.99",
    count: 3,
  },
  {
    name: "milli",
    at: "2024-03-10T10:00:05.250Z",
    day: "1969-07-20",
    opens: "08:30:00.25",
    live: false,
    price: "7",
    count: -1,
  },
  {
    name: "micro",
    at: "2024-03-10T10:00:05.000001Z",
    day: "2024-02-29",
    opens: "23:59:59.999999",
    live: true,
    price: "0.5",
    count: 0,
  },
  {
    name: "Zoë's",
    at: "1999-12-31T00:00:00.000Z",
    day: "2000-01-01",
    opens: "00:00:00",
    live: false,
    price: "-3.25",
    count: 7,
  },
];

/** Gives the rows with the keys that they got. */
async function write(db) {
  const [{ body: schema }] = await introspectFile(db);
  const engine = await openEngine({ schema, db });
  try {
    const create = "mutation ($rows: [CreateitemInput!]) { createitem(inputs: $rows) { id } }";
    const { data, errors } = await engine.execute(create, { rows: ROWS });
    if (errors) throw new Error(`${errors[0].message}\n${schema}`);
    return ROWS.map((row, at) => ({ ...data.createitem[at], ...row }));
  } finally {
    await engine.close();
  }
}

for (const [name, [program, script]] of Object.entries(PROGRAMS)) {
  for (const state of ["empty", "filled"]) {
    await inFolder(async ({ path }) => {
      const db = join(path, "app.sqlite");
      const run = (...args) =>
        execFileSync(program, [join(import.meta.dirname, script), db, ...args], { encoding: "utf8" });
      run(state);
      const rows = await write(db);
      // For each row, the columns by which it was found.
      const { version, found } = JSON.parse(run("find", JSON.stringify(rows)));
      const missed = rows.flatMap((row, at) =>
        Object.keys(row).flatMap((column) => (found[at].includes(column) ? [] : `${row.name} by ${column}`)),
      );
      const verdict =
        missed.length > 0 ? `missed ${missed.join(", ")}` : `found all in ${found.flat().length} look-ups`;
      console.log(`${name} ${version}, ${state}: ${verdict}`);
      if (missed.length > 0) process.exitCode = 1;
    });
  }
}
