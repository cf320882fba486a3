import { fittedName } from "../dialect/names.ts";
import { bound, sql } from "../../../sql/sql.ts";
import type { Session } from "../../store.ts";

export type Catalog = ReadonlyMap<string, CatalogTable>;

/** A table or a view of the current schema, as PostgreSQL describes it. */
export interface CatalogTable {
  readonly name: string;
  readonly view: boolean;
  readonly columns: readonly CatalogColumn[];
  readonly uniques: readonly CatalogUnique[];
  readonly foreignKeys: readonly CatalogForeignKey[];
}

export interface CatalogColumn {
  readonly name: string;
  /** Its name in `pg_type`, that of a domain's base type for a domain. An array's starts with `_`. */
  readonly type: string;
  /** Its type as a definition would spell it. */
  readonly declared: string;
  readonly notNull: boolean;
  /** The SQL of its default. */
  readonly default: string | null;
  readonly identity: boolean;
  readonly generated: boolean;
}

export interface CatalogUnique {
  readonly name: string;
  readonly primary: boolean;
  /** Whether it covers only some rows. */
  readonly partial: boolean;
  /** A column's name or an expression, as SQL. */
  readonly parts: readonly string[];
}

export interface CatalogForeignKey {
  readonly columns: readonly string[];
  readonly table: string;
  readonly targets: readonly string[];
  /** The letter in `confdeltype`. */
  readonly onDelete: string;
  readonly validated: boolean;
}

const COLUMNS = sql`
  select coalesce(json_agg(json_build_object(
    'name', attname, 'type', coalesce(base.typname, own.typname), 'declared', format_type(atttypid, atttypmod),
    'notNull', attnotnull or own.typnotnull,
    'default', pg_get_expr(adbin, adrelid), 'identity', attidentity <> '', 'generated', attgenerated <> ''
  ) order by attnum), '[]')
  from pg_attribute
  join pg_type as own on own.oid = atttypid
  left join pg_type as base on base.oid = own.typbasetype
  left join pg_attrdef on (adrelid, adnum) = (attrelid, attnum)
  where attrelid = relation.oid and attnum > 0 and not attisdropped`;

const UNIQUES = sql`
  select coalesce(json_agg(json_build_object(
    'name', index.relname, 'primary', indisprimary, 'partial', indpred is not null,
    'parts', array(select pg_get_indexdef(indexrelid, part, true) from generate_series(1, indnkeyatts) as part)
  ) order by index.relname), '[]')
  from pg_index join pg_class as index on index.oid = indexrelid
  where indrelid = relation.oid and indisunique and indisvalid`;

const FOREIGN_KEYS = sql`
  select coalesce(json_agg(json_build_object(
    'table', target.relname, 'onDelete', confdeltype, 'validated', convalidated,
    'columns', array(select attname from pg_attribute where attrelid = conrelid and attnum = any (conkey) order by array_position(conkey, attnum)),
    'targets', array(select attname from pg_attribute where attrelid = confrelid and attnum = any (confkey) order by array_position(confkey, attnum))
  ) order by conname), '[]')
  from pg_constraint join pg_class as target on target.oid = confrelid
  where conrelid = relation.oid and contype = 'f' and conparentid = 0 and target.relnamespace = relation.relnamespace`;

/** What an extension brings, such as PostGIS's table of projections, is nobody's data. */
export const IS_OWN_TABLE = sql`
  relation.relnamespace = (select oid from pg_namespace where nspname = current_schema())
  and relation.relkind in ('r', 'p', 'v', 'm', 'f') and not relation.relispartition
  and not exists (select from pg_depend where classid = 'pg_class'::regclass and objid = relation.oid and deptype = 'e')`;

const TABLES = sql`
  select json_build_object(
    'name', relname, 'view', relkind in ('v', 'm'), 'columns', (${COLUMNS}), 'uniques', (${UNIQUES}), 'foreignKeys', (${FOREIGN_KEYS})
  )::text
  from pg_class as relation where ${IS_OWN_TABLE} order by relname`;

export async function readCatalog(session: Session): Promise<Catalog> {
  const tables = (await session.rows(TABLES)).map(([text]) => JSON.parse(text as string) as CatalogTable);
  return new Map(tables.map((table) => [table.name, table]));
}

/** Whether the current schema has a table or an index of this name. */
export async function hasRelation(session: Session, name: string): Promise<boolean> {
  const qualified = sql`format('%I.%I', current_schema(), ${bound(fittedName(name))}::text)`;
  return (await session.value(sql`select to_regclass(${qualified}) is not null`)) as boolean;
}

/** The column that a part of an index is, plainly or in one case. Undefined for any other expression. */
export function indexedColumn(part: string): { name: string; ignoreCase: boolean } | undefined {
  const [, folding, quoted, bare] =
    /^((?:lower|upper)\()?(?:"((?:[^"]|"")+)"|([\w$]+))(?:::text)?\)?$/.exec(part) ?? [];
  const name = quoted?.replaceAll('""', '"') ?? bare;
  return name === undefined ? undefined : { name, ignoreCase: folding !== undefined };
}

export function columnOf({ columns }: CatalogTable, name: string): CatalogColumn | undefined {
  const fitted = fittedName(name);
  return columns.find((column) => column.name === fitted);
}

/** The primary key, or else a unique index on columns that are never null. */
export function keyIndex(table: CatalogTable): CatalogUnique | undefined {
  const isKeyPart = (part: string): boolean => {
    const column = indexedColumn(part);
    return column !== undefined && !column.ignoreCase && columnOf(table, column.name)?.notNull === true;
  };
  const { uniques } = table;
  return (
    uniques.find(({ primary }) => primary) ??
    uniques.find(({ partial, parts }) => !partial && parts.every(isKeyPart))
  );
}

export function keyOf(table: CatalogTable): string[] {
  return keyIndex(table)?.parts.map((part) => indexedColumn(part)!.name) ?? [];
}
