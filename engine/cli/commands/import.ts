import { importFiles } from "../../features/data/import.ts";
import { EngineError } from "../../base/engine-error.ts";
import { command, Failure, UsageError } from "../command.ts";
import { describeCounts } from "../describe-counts.ts";
import { RUN_FLAGS, STORE_FLAGS } from "../flags.ts";
import { keepHeapSmall } from "../keep-heap-small.ts";
import { withProject } from "../open-project.ts";
import { withProgressBar } from "../progress-bar.ts";
import { withRowFiles } from "../../features/data/row-files.ts";

const SEPARATOR_NAMES = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
  ["space", " "],
]);

export const importRows = command({
  summary: "store the rows of CSV, TSV, JSON or JSON Lines files: all of them, or none",
  takes: "SCHEMA FILE...",
  example: "import schema.graphql cities.csv --type City",
  flags: {
    type: { kind: "text", value: "T", help: "the rows' type (default: from each file's name)" },
    encoding: { kind: "text", value: "NAME", help: "such as windows-1250 (default: detected)" },
    separator: { kind: "text", value: "CHAR", help: "one character, or tab (default: detected)" },
    decimal: { kind: "text", choices: ["point", "comma"], help: "the decimal mark (default: detected)" },
    dateOrder: {
      kind: "text",
      choices: ["dmy", "mdy", "ymd"],
      help: "the order of day, month and year in 03/04/2024 (default: detected)",
    },
    firstYear: { kind: "count", value: "YEAR", help: "the earliest year that two digits can mean" },
    skipColumn: { kind: "texts", value: "NAME", help: "a column to leave out (repeatable)" },
    hooks: { ...RUN_FLAGS.hooks, help: "a file of hooks, whose scalars check the values" },
    ...STORE_FLAGS,
  },
  async run([schema, ...paths], flags) {
    const { type, encoding, decimal, dateOrder, firstYear, skipColumn, db, durability, hooks } = flags;
    const options = {
      type,
      encoding,
      decimal,
      dateOrder,
      firstYear,
      skipColumn,
      separator: separatorOf(flags.separator),
    };

    keepHeapSmall();
    const counts = await withRowFiles(paths, (files) => {
      const sum = (part: "read" | "size"): number => files.reduce((total, file) => total + file[part], 0);
      return withProject(schema!, { db, durability, hooks }, (runtime) =>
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

function separatorOf(given: string | undefined): string | undefined {
  const separator = given && (SEPARATOR_NAMES.get(given) ?? given);
  if (separator === undefined || /^[^"\r\n]$/.test(separator)) return separator;
  throw new UsageError(`--separator takes one character, or tab, not "${given}".`);
}

function nothingImported(error: unknown): never {
  throw error instanceof EngineError ? new Failure(`${error.message}\nNothing was imported.`) : error;
}
