import { databaseOf } from "../../store/open-store.ts";
import { command } from "../command.ts";
import { STORE_FLAGS } from "../flags.ts";
import { defaultDatabase } from "../open-project.ts";
import { readKey } from "../read-key.ts";

export const backup = command({
  summary: "write a consistent copy of the database, also while it is being served",
  takes: "SCHEMA FILE",
  example: "backup schema.graphql monday.sqlite",
  flags: { db: STORE_FLAGS.db, keyFile: STORE_FLAGS.keyFile },
  // The schema only says where the database is, so a backup can be made while the two disagree.
  async run([schema, file], { db = defaultDatabase(schema!), keyFile }) {
    await databaseOf({ db, key: readKey(keyFile) }).backUp(file!);
    console.error(`Backed up ${db} to ${file}.`);
  },
});
