import { databaseOf } from "../../store/open-store.ts";
import { command, UsageError } from "../command.ts";
import { STORE_FLAGS } from "../flags.ts";
import { defaultDatabase } from "../open-project.ts";
import { readKey } from "../read-key.ts";

export const rekey = command({
  summary: "encrypt the database, change its key, or decrypt it",
  takes: "SCHEMA",
  example: "rekey schema.graphql --key-file old.key --new-key-file new.key",
  flags: {
    keyFile: { ...STORE_FLAGS.keyFile, help: "the key that it has now, if any (or set ENGINE_KEY)" },
    newKeyFile: { kind: "text", value: "FILE", help: "the key that it is to have (or set ENGINE_NEW_KEY)" },
    decrypt: { kind: "switch", help: "leave it with no key" },
    db: STORE_FLAGS.db,
  },
  async run([schema], { db = defaultDatabase(schema!), keyFile, newKeyFile, decrypt = false }) {
    const [key, newKey] = [readKey(keyFile), readKey(newKeyFile, "ENGINE_NEW_KEY")];
    if (decrypt === (newKey !== undefined))
      throw new UsageError("Give either the new key, by --new-key-file or ENGINE_NEW_KEY, or --decrypt.");
    if (decrypt && !key) throw new UsageError("--decrypt needs the key. Give --key-file, or set ENGINE_KEY.");

    await databaseOf({ db, key }).rekey(newKey);
    const done = decrypt ? "Decrypted" : key ? "Changed the key of" : "Encrypted";
    console.error(`${done} ${db}. Earlier backups are as they were.`);
  },
});
