import { once } from "node:events";
import { existsSync } from "node:fs";
import { exportData, exportWorkbook } from "../../features/data/export.ts";
import { typeMeant } from "../../features/data/import/guess-type.ts";
import { databaseOf } from "../../store/open-store.ts";
import { command, Failure, UsageError } from "../command.ts";
import { STORE_FLAGS } from "../flags.ts";
import { keepHeapSmall } from "../keep-heap-small.ts";
import { defaultDatabase, withProject } from "../open-project.ts";

export const exportRows = command({
  summary: "print one type's rows, or the whole database as a data file",
  takes: "SCHEMA",
  example: "export schema.graphql --type City --format csv > cities.csv",
  flags: {
    type: { kind: "text", value: "T", help: "the type to export (default: all of them)" },
    format: { kind: "text", choices: ["json", "jsonl", "csv", "xlsx"], help: "(default: json)" },
    db: STORE_FLAGS.db,
    keyFile: STORE_FLAGS.keyFile,
  },
  async run([schema], { type, format = "json", db = defaultDatabase(schema!), keyFile }) {
    if (format === "csv" && type === undefined)
      throw new UsageError("CSV holds one type. Name it with --type, or use --format json for all.");
    // Opening it would make an empty one, whose export could pass for a copy of the real one.
    if (existsSync(schema!) && (await databaseOf({ db }).isMissing()))
      throw new Failure(`${db}: There is no such database. Check the path.`);
    if (format === "xlsx" && process.stdout.isTTY)
      throw new UsageError("A workbook is not text. Send it to a file, as in > rows.xlsx.");
    keepHeapSmall();
    await withProject(schema!, { db, keyFile }, async (runtime) => {
      const options = { type: type === undefined ? undefined : typeMeant(runtime.model, type) };
      if (format === "xlsx") await print(await exportWorkbook(runtime, options));
      else await exportData(runtime, { ...options, format }, print);
    });
  },
});

async function print(text: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, "drain");
}
