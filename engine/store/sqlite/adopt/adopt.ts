import type { Column, Model } from "../../../../schema/model.ts";
import { EngineError } from "../../../base/engine-error.ts";
import { recordOf } from "../../migrate/record-model.ts";
import { checkExpressions } from "../migrate/check-expressions.ts";
import { textOf } from "../migrate/definitions.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { identifier, sql } from "../../../sql/sql.ts";
import type { Connection } from "../driver/connection.ts";
import { codecOf } from "./column-codec.ts";
import { adoptedDialect, forUtf16, type AdoptedTable } from "./dialect.ts";
import { findLacks, hintFor, numberedKey, readTables } from "./find-lacks.ts";
import { columnOf, tableNames, type Table } from "./tables.ts";

/** Gives the dialect for a database that the engine did not make, or says what it lacks. Nothing in it is changed. */
export function adopt(connection: Connection, model: Model, readOnly: boolean): Dialect {
  checkExpressions(connection, model);
  const record = recordOf(model);
  const tables = readTables(connection, record);
  const lacks = findLacks(connection, record, tables).filter(({ kind }) => !(readOnly && kind === "unique"));
  if (lacks.length > 0) {
    const names = tableNames(connection);
    const lines = [
      tables.size === 0
        ? "This database has none of the schema's tables, and may be another program's. Nothing was changed. It lacks:"
        : "SDLite did not make this database, and so does not change it on opening. It lacks:",
      ...lacks.map((lack) => `  - ${lack.title}.${hintFor(lack, tables.get(lack.table.name), names)}`),
      "Check --db, name what is there with @db(name:), or add what is missing with the migrate command.",
    ];
    throw new EngineError("UNAVAILABLE", lines.join("\n"));
  }

  // Without a log, a transaction that outgrew the cache would lock out the engine's own readers.
  if (connection.value(sql`pragma journal_mode`) !== "wal") connection.exec(sql`pragma cache_spill = off`);
  if ([...tables.values()].some((table) => hasBrokenForeignKey(connection, table)))
    connection.exec(sql`pragma foreign_keys = off`);

  const joining = new Set<Column>([
    ...[...model.types.values()].flatMap(({ key }) => key.columns),
    ...model.relations.flatMap((relation) =>
      relation.kind === "link" ? relation.sides.flatMap(({ columns }) => columns) : relation.columns,
    ),
  ]);
  const adopted = record.tables.map((table): [string, AdoptedTable] => {
    const actual = tables.get(table.name)!;
    const type = model.types.get(table.type?.name ?? "");
    const columns = type?.columns ?? [...joining].filter((column) => column.table === table.name);
    const codecs = columns.flatMap((column) => {
      const own = columnOf(actual, column.name);
      const facts = own && { table: actual, actual: own, joins: joining.has(column) };
      return facts ? [[column.name, codecOf(connection, column, facts)] as const] : [];
    });
    const generatedKey = type?.key.generated && type.key.columns[0];
    return [
      table.name,
      { actual, codecs: new Map(codecs), generatedKey, numberedKey: numberedKey(table, actual) },
    ];
  });
  const dialect = adoptedDialect(new Map(adopted));
  return connection.value(sql`pragma encoding`) === "UTF-8" ? dialect : forUtf16(dialect);
}

/** One that points at no table or at no key makes SQLite refuse every write, unless foreign keys are off. */
function hasBrokenForeignKey({ driver }: Connection, { name, foreignKeys, key }: Table): boolean {
  if (foreignKeys.length === 0 || key.length === 0) return false;
  try {
    driver.prepare(textOf(sql`insert into ${identifier(name)} default values`));
    return false;
  } catch (error) {
    return /foreign key mismatch|no such table/.test((error as Error).message);
  }
}
