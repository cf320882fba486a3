import { identifier, literal, sql, trusted } from "../../../sql/sql.ts";
import type { TableRecord } from "../../migrate/record.ts";
import { OWN_PREFIX } from "../../migrate/stored-record.ts";
import { ACCOUNT_TABLES, JOBS_TABLE } from "../../store.ts";
import type { Connection } from "../driver/connection.ts";
import { ownIndexes, textOf, type DerivedObject } from "./definitions.ts";
import { searchIndex } from "./search-index.ts";

/** A row of `sqlite_schema`. */
export interface SchemaObject {
  readonly type: "table" | "view" | "index" | "trigger";
  readonly name: string;
  readonly table: string;
  readonly sql: string;
}

/** Everything that a statement defined. SQLite's own tables, and those behind a virtual table, are left out. */
export function schemaObjects(connection: Connection): SchemaObject[] {
  return connection
    .rows(
      sql`select type, name, tbl_name, sql from sqlite_schema
        where sql is not null and name not like ${literal("sqlite\\_%")} escape '\\'
        and name not in (select name from pragma_table_list where type = 'shadow') order by rowid`,
    )
    .map(([type, name, table, text]) => ({ type, name, table, sql: text }) as SchemaObject);
}

/** Those of a table that the engine made. */
export function derivedObjectsOf(table: TableRecord): DerivedObject[] {
  return [...ownIndexes(table), ...searchIndex(table)];
}

export function isDerived({ name }: SchemaObject): boolean {
  return name.startsWith(`${OWN_PREFIX}_`) && !isFeatureTable(name);
}

/** Whether it is a table in which a feature keeps rows of its own. */
export function isFeatureTable(name: string): boolean {
  return name === JOBS_TABLE || name.startsWith(`${ACCOUNT_TABLES}_`);
}

export function drop(connection: Connection, { type, name }: Pick<SchemaObject, "type" | "name">): void {
  connection.exec(sql`drop ${trusted(type)} if exists ${identifier(name)}`);
}

/** Whether the database has an object as it is wanted. SQLite keeps its text, but for the first keywords' case. */
export function isAsWanted(object: SchemaObject | undefined, wanted: DerivedObject | undefined): boolean {
  const rest = (text: string): string => text.slice(text.indexOf('"'));
  return object !== undefined && wanted !== undefined && rest(object.sql) === rest(textOf(wanted.create));
}

/** Creates the objects that are missing, in place of any of the same name that differ. Gives their names. */
export function provide(connection: Connection, wanted: readonly DerivedObject[]): string[] {
  const present = new Map(schemaObjects(connection).map((object) => [object.name, object]));
  const missing = wanted.filter((object) => !isAsWanted(present.get(object.name), object));
  for (const { name, create, fill } of missing) {
    if (present.has(name)) drop(connection, present.get(name)!);
    connection.exec(create);
    if (fill) connection.exec(fill);
  }
  return missing.map(({ name }) => name);
}
