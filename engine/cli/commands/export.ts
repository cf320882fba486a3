import { once } from "node:events";
import { exportData } from "../../data/export.ts";
import { typeMeant } from "../../data/import/guess-type.ts";
import { command, UsageError } from "../command.ts";
import { STORE_FLAGS } from "../flags.ts";
import { keepHeapSmall } from "../keep-heap-small.ts";
import { withProject } from "../open-project.ts";

export const exportRows = command({
  summary: "print one type's rows, or the whole database as a data file",
  takes: "SCHEMA",
  example: "export schema.graphql --type City --format csv > cities.csv",
  flags: {
    type: { kind: "text", value: "T", help: "the type to export (default: all of them)" },
    format: { kind: "text", choices: ["json", "jsonl", "csv"], help: "(default: json)" },
    db: STORE_FLAGS.db,
  },
  async run([schema], { type, format = "json", db }) {
    if (format === "csv" && type === undefined)
      throw new UsageError("CSV holds one type. Name it with --type, or use --format json for all.");
    keepHeapSmall();
    await withProject(schema!, { db }, (runtime) =>
      exportData(
        runtime,
        { format, type: type === undefined ? undefined : typeMeant(runtime.model, type) },
        print,
      ),
    );
  },
});

async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, "drain");
}
