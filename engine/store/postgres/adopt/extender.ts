import type { Model } from "../../../../schema/model.ts";
import { literal, nothing, sql, trusted, type Sql } from "../../../sql/sql.ts";
import type { Catalog } from "../../adopt/catalog.ts";
import type { Extender } from "../../adopt/extend.ts";
import type { ColumnRecord, TableRecord } from "../../migrate/record.ts";
import type { Session } from "../../session.ts";
import { postgresDialect } from "../dialect/dialect.ts";
import { nameOf } from "../dialect/names.ts";
import { STORAGES } from "../dialect/storages.ts";
import { FEED_TABLES } from "../driver/feed-tables.ts";
import { label } from "../migrate/conversions.ts";
import { columnDefinition, createTable } from "../migrate/definitions.ts";
import {
  createDerived,
  derivedObjectsOf,
  indexes,
  KEYS_TABLE,
  references,
  type DerivedObject,
} from "../migrate/derived-objects.ts";
import type { ServerInfo } from "../server-info.ts";
import { readCatalog } from "./catalog.ts";
import { columnOf, hasRelation, type Table } from "./tables.ts";

export function postgresExtender(session: Session, model: Model, server: ServerInfo): Extender {
  /** A foreign key can be made only once the table that it points at has its key. */
  const waiting: DerivedObject[] = [];

  async function runAll(statements: readonly Sql[]): Promise<void> {
    for (const statement of statements) await session.run(statement);
  }
  async function define(table: TableRecord, columns: readonly ColumnRecord[], statement: Sql): Promise<void> {
    const catalog = await readCatalog(session, server);
    await runAll([statement, ...columns.flatMap((column) => likeItsTarget(table, column, catalog))]);
  }

  return {
    session,
    label,
    dialect: postgresDialect(model, server.collation),
    readCatalog: () => readCatalog(session, server),
    addIndexes: (table) => runAll(createDerived(indexes(table, server))),
    async createTable(table) {
      await define(table, table.columns, createTable(table));
      waiting.push(...derivedObjectsOf(table, server));
    },
    async addColumn(table, column, fill) {
      const fallback =
        fill === undefined ? nothing : sql` default ${literal(STORAGES[column.storage].encode(fill))}`;
      await define(
        table,
        [column],
        sql`alter table ${nameOf(table.name)} add ${columnDefinition(table, column)}${fallback}`,
      );
      waiting.push(...references(table).filter(({ columns }) => columns[0] === column.name));
    },
    async finish() {
      const hasFeed = await hasRelation(session, "_sdlite_changes");
      if (!hasFeed || waiting.length > 0)
        await runAll([KEYS_TABLE, ...FEED_TABLES, ...createDerived(waiting)]);
      return hasFeed ? [] : ["Add the tables by which engines hear of each other's writes."];
    },
  };
}

/** A foreign key needs the type of the key that it points at, which may be `uuid` where the schema says `ID`. */
function likeItsTarget(table: TableRecord, { name }: ColumnRecord, catalog: Catalog<Table>): Sql[] {
  const reference = table.foreignKeys.find(({ columns }) => columns.includes(name));
  const target = reference && catalog.table(reference.table);
  const declared = target && columnOf(target, reference.key[reference.columns.indexOf(name)]!)?.declared;
  if (!declared) return [];
  const type = trusted(declared);
  return [
    sql`alter table ${nameOf(table.name)} alter ${nameOf(name)} type ${type} using ${nameOf(name)}::${type}`,
  ];
}
