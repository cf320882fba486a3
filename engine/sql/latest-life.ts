import type { StoredType } from "../../schema/model.ts";
import type { Scope } from "./scope.ts";
import { sql, tuple, type Sql } from "./sql.ts";

/** True for a revision that no later CREATE of the same key follows. Earlier ones are those of a deleted row. */
export function latestLife({ table, key, columns, references }: StoredType, own: Scope): Sql {
  const later = own.inner("later");
  const row = (scope: Scope): Sql => tuple(scope.columns(references[0]!.columns));
  const action = later.column(columns.find(({ name }) => name === "action")!);
  const id = (scope: Scope): Sql => scope.column(key.columns[0]!);
  return sql`not exists (select 1 from ${own.dialect.table(table)} as ${later.alias} where ${row(later)} = ${row(own)} and ${action} = 'CREATE' and ${id(later)} > ${id(own)})`;
}
