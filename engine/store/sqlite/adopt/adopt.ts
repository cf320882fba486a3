import type { Column, Model } from "../../../../schema/model.ts";
import { numberedKey, refuseMissingParts } from "../../adopt/missing-parts.ts";
import { recordOf } from "../../migrate/record-model.ts";
import { textOf } from "../migrate/definitions.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { identifier, sql } from "../../../sql/sql.ts";
import type { Connection } from "../driver/connection.ts";
import { readCatalog } from "./catalog.ts";
import { codecOf } from "./column-codec.ts";
import { adoptedDialect, forUtf16, type AdoptedTable } from "./dialect.ts";
import { columnOf, type Table } from "./tables.ts";

/** Gives the dialect for a database that the engine did not make, or says what it lacks. Nothing in it is changed. */
export function adopt(connection: Connection, model: Model, readOnly: boolean): Dialect {
  const record = recordOf(model);
  const catalog = readCatalog(connection);
  refuseMissingParts(record, catalog, { unique: !readOnly, search: !readOnly });
  const tables = record.tables.flatMap((table) => {
    const actual = catalog.table(table.name);
    return actual ? [{ table, actual }] : [];
  });

  // Without a log, a transaction that outgrew the cache would lock out the engine's own readers.
  if (connection.value(sql`pragma journal_mode`) !== "wal") connection.exec(sql`pragma cache_spill = off`);
  if (tables.some(({ actual }) => hasBrokenForeignKey(connection, actual)))
    connection.exec(sql`pragma foreign_keys = off`);

  const joining = new Set<Column>([
    ...[...model.types.values()].flatMap(({ key }) => key.columns),
    ...model.relations.flatMap((relation) =>
      relation.kind === "link" ? relation.sides.flatMap(({ columns }) => columns) : relation.columns,
    ),
  ]);
  const adopted = tables.map(({ table, actual }): [string, AdoptedTable] => {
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
      { actual, codecs: new Map(codecs), generatedKey, numberedKey: numberedKey(table, actual, catalog) },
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
