import { loadSchema } from "../../../schema/index.ts";
import { databaseOf } from "../../store/open-store.ts";
import { compile } from "../../execute/context/runtime.ts";
import { command } from "../command.ts";
import { API_FLAGS, STORE_FLAGS } from "../flags.ts";
import { defaultDatabase, readProjectSchema } from "../open-project.ts";
import { printWarnings } from "../read-schema.ts";
import { readKey } from "../read-key.ts";

export const migrate = command({
  summary: "bring the database in line with the schema",
  takes: "SCHEMA",
  example: "migrate schema.graphql --dry-run",
  flags: {
    dryRun: { kind: "switch", help: "show the plan, and change nothing" },
    allowDataLoss: {
      kind: "switch",
      help: "drop the values that the schema has no place for, after a backup",
    },
    db: STORE_FLAGS.db,
    keyFile: STORE_FLAGS.keyFile,
    dialect: API_FLAGS.dialect,
  },
  async run(
    [schema],
    { db = defaultDatabase(schema!), dryRun = false, allowDataLoss = false, dialect, keyFile },
  ) {
    const { model, warnings } = await loadSchema(
      await readProjectSchema(schema!, { readOnly: true, keyFile }),
      dialect,
    );
    // A schema that could not be served must not get as far as the database.
    compile(model, {});
    printWarnings(warnings);

    const { steps, losses, backup } = await databaseOf({ db, key: readKey(keyFile) }).migrate(model, {
      dryRun,
      allowDataLoss,
    });

    if (steps.length === 0) return console.log("The database already matches the schema.");
    printList(dryRun ? "The plan (nothing was changed):" : "Migrated:", steps);
    printList(dryRun ? "What would be lost:" : "What was lost:", losses);
    if (backup) console.log(`The database as it was is in ${backup}.`);
  },
});

function printList(heading: string, items: readonly string[]): void {
  if (items.length > 0) console.log([heading, ...items].join("\n  - "));
}
