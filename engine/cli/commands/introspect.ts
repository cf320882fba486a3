import { command } from "../command.ts";
import { readDatabaseSchema } from "../open-project.ts";

export const introspect = command({
  summary: "print a schema for an existing database",
  takes: "DATABASE",
  example: "introspect chinook.sqlite > chinook.graphql",
  flags: {},
  async run([database]) {
    const sources = await readDatabaseSchema(database!);
    console.log(sources.map(({ body }) => body.trimEnd()).join("\n\n"));
  },
});
