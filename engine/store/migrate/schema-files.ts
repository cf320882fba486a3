import type { Model } from "../../../schema/model.ts";

/** A file of the schema that a database was last opened with. It lets the database be served on its own. */
export interface SchemaFile {
  readonly name: string;
  readonly body: string;
}

/** Without their folders, so that the same schema gives the same text from wherever it is opened. */
export function schemaFiles({ sources }: Model): SchemaFile[] {
  return sources.map(({ name, body }) => ({ name: name.replace(/^.*[\\/]/, ""), body }));
}
