import { importFiles } from "../../features/data/import.ts";
import { EngineError } from "../../base/engine-error.ts";
import { command, Failure, UsageError } from "../command.ts";
import { describeCounts } from "../describe-counts.ts";
import { RUN_FLAGS, STORE_FLAGS } from "../flags.ts";
import { keepHeapSmall } from "../keep-heap-small.ts";
import { withProject } from "../open-project.ts";
import { withProgressBar } from "../progress-bar.ts";
import { READING_FLAGS, readingOptions } from "../reading-flags.ts";
import { withRowFiles } from "../../features/data/row-files.ts";

export const importRows = command({
  summary: "store the rows of CSV, TSV, JSON, JSON Lines or xlsx files: all of them, or none",
  takes: "SCHEMA FILE...",
  example: "import schema.graphql cities.csv --type City",
  flags: {
    type: { kind: "text", value: "T", help: "the rows' type (default: from each file's name)" },
    ...READING_FLAGS,
    firstYear: { kind: "count", value: "YEAR", help: "the earliest year that two digits can mean" },
    column: {
      kind: "texts",
      value: "HEADER=FIELD",
      help: "a column's field; 1=name needs no header (repeatable)",
    },
    hooks: { ...RUN_FLAGS.hooks, help: "a file of hooks, whose scalars check the values" },
    ...STORE_FLAGS,
  },
  async run([schema, ...paths], flags) {
    const { type, firstYear, db, durability, hooks, keyFile } = flags;
    const options = { ...readingOptions(flags), type, firstYear, column: flags.column?.map(mappingOf) };

    keepHeapSmall();
    const counts = await withRowFiles(paths, (files) => {
      const sum = (part: "read" | "size"): number => files.reduce((total, file) => total + file[part], 0);
      return withProject(schema!, { db, durability, hooks, keyFile }, (runtime) =>
        withProgressBar(
          process.stderr,
          () => sum("read") / sum("size"),
          (warn) => importFiles(runtime, files, { ...options, warn }).catch(nothingImported),
        ),
      );
    });
    console.error(`Imported ${describeCounts(counts)}.`);
  },
});

/** A header may hold an equals sign, and a field's name cannot. */
function mappingOf(given: string): [header: string, field: string] {
  const [, header, field] = /^(.+)=\s*(\w+)\s*$/s.exec(given) ?? [];
  if (header && field) return [header.trim(), field];
  throw new UsageError(
    `--column takes a header or a number, and a field, as in "First name=name", not "${given}".`,
  );
}

function nothingImported(error: unknown): never {
  throw error instanceof EngineError ? new Failure(`${error.message}\nNothing was imported.`) : error;
}
