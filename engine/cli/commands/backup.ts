import { isPostgresUrl } from "../../store/open-store.ts";
import { command, Failure } from "../command.ts";
import { STORE_FLAGS } from "../flags.ts";
import { defaultDatabase } from "../open-project.ts";

export const backup = command({
  summary: "write a consistent copy of the database, also while it is being served",
  takes: "SCHEMA FILE",
  example: "backup schema.graphql monday.sqlite",
  flags: { db: STORE_FLAGS.db },
  // The schema only says where the database is, so a backup can be made while the two disagree.
  async run([schema, file], { db = defaultDatabase(schema!) }) {
    if (isPostgresUrl(db)) throw new Failure("backup copies SQLite files only. For PostgreSQL, use pg_dump.");
    if (db === ":memory:")
      throw new Failure("A database in memory has no file to back up. Name one with --db.");

    const { backUp } = await import("../../store/sqlite/back-up.ts");
    const { usingFile } = await import("../../store/sqlite/sqlite-file.ts");
    await usingFile(db, true, (connection) => backUp(connection, db, file!));
    console.error(`Backed up ${db} to ${file}.`);
  },
});
