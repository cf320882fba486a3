import { command, UsageError } from "../command.ts";
import { STORE_FLAGS } from "../flags.ts";
import { isDatabaseFile, readDatabaseSchema } from "../open-project.ts";
import { READING_FLAGS, readingOptions } from "../reading-flags.ts";

const ROW_FILE = /^-$|\.(csv|tsv|tab|txt|json[lc5]?|ndjson|xls[xm]?|gz)$/i;

export const introspect = command({
  summary: "print a schema for an existing database, or for CSV, JSON or xlsx files",
  takes: "SOURCE...",
  example: "introspect chinook.sqlite > chinook.graphql",
  flags: { ...READING_FLAGS, keyFile: STORE_FLAGS.keyFile },
  async run(paths, flags) {
    if (paths.every((path) => ROW_FILE.test(path) && !isDatabaseFile(path))) {
      const { withRowFiles } = await import("../../features/data/row-files.ts");
      const { describeFiles } = await import("../../features/data/describe-files.ts");
      const options = { ...readingOptions(flags), warn: console.error };
      return console.log((await withRowFiles(paths, (files) => describeFiles(files, options))).trimEnd());
    }
    if (paths.length > 1 || Object.values(readingOptions(flags)).some((value) => value !== undefined))
      throw new UsageError("A database is introspected alone, and with no flags.");
    const sources = await readDatabaseSchema(paths[0]!, "print", { readOnly: true, keyFile: flags.keyFile });
    console.log(sources.map(({ body }) => body.trimEnd()).join("\n\n"));
  },
});
