import type { Awaitable } from "../../base/awaitable.ts";
import { unavailable } from "../../base/engine-error.ts";
import type { Purpose, SchemaFile } from "../database.ts";
import { recordedFiles, type Provenance } from "../migrate/stored-record.ts";
import type { DescribedTable, Description } from "./catalog.ts";
import { latinName, nameSpeller } from "../../base/graphql-names.ts";
import { comment, printSchema } from "./print-schema.ts";
import { ACCOUNT_LINK } from "../../../schema/passes/accounts.ts";

/** The schema that a database was built from, or else one printed from its tables, as a file called `name`. */
export async function schemaOf(
  stored: Provenance,
  describeTables: () => Awaitable<Description>,
  name: string,
  purpose: Purpose,
): Promise<SchemaFile[]> {
  if (stored.kind === "recorded") return recordedFiles(stored);
  const { tables, leftOut } = await describeTables();
  if (tables.length === 0)
    throw unavailable(["The database has no tables, so it has no schema.", ...leftOut].join("\n"));
  const spell =
    purpose === "serve"
      ? latinName
      : await nameSpeller(tables.flatMap((table) => [table, ...table.columns]).map((part) => part.name));
  const preface = leftOut.length > 0 ? `${leftOut.map(comment).join("\n")}\n\n` : "";
  return [{ name, body: preface + printSchema(tables.map(withoutAccountLink), spell), leftOut }];
}

/** `@accounts` added that column. As a plain field, it would let a caller take over another row's credentials. */
function withoutAccountLink(table: DescribedTable): DescribedTable {
  return {
    ...table,
    columns: table.columns.filter(({ name }) => name !== ACCOUNT_LINK),
  };
}
