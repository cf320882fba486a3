import type { Reference } from "../../../../schema/model.ts";
import { bound, sql } from "../../../sql/sql.ts";
import type { CatalogTable } from "../../adopt/catalog.ts";
import type { Session } from "../../session.ts";
import { fittedName } from "../dialect/names.ts";

/** A table or a view of the current schema, as PostgreSQL describes it. */
export interface Table extends CatalogTable<TableColumn> {
  /** Every index, with those of its parts that are columns. PostgreSQL's errors name an index alone. */
  readonly namedIndexes: readonly { readonly name: string; readonly columns: readonly string[] }[];
  readonly checks: readonly { readonly name: string; readonly sql: string }[];
  /** Whether it has triggers or rules, besides those behind foreign keys. */
  readonly hasTriggers: boolean;
}

export interface TableColumn {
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
  /** Whether a trigger, a rule, a foreign key of another row or a publication may act on its update. */
  readonly watched: boolean;
}

/** What the query `TABLES` gives for each. */
interface TableRow extends Pick<Table, "name" | "view" | "columns" | "checks" | "hasTriggers"> {
  /** Whether it holds all its rows itself: it is no view or foreign table, and has no partitions or heirs. */
  readonly isPlain: boolean;
  readonly indexes: readonly IndexRow[];
  readonly foreignKeys: readonly ForeignKeyRow[];
}

interface IndexRow {
  readonly name: string;
  readonly primary: boolean;
  readonly unique: boolean;
  /** Whether it covers only some rows. */
  readonly partial: boolean;
  /** A column's name or an expression, as SQL. */
  readonly parts: readonly string[];
}

interface ForeignKeyRow {
  readonly columns: readonly string[];
  readonly table: string;
  readonly targets: readonly string[];
  /** The letter in `confdeltype`. */
  readonly onDelete: string;
  readonly validated: boolean;
}

const ON_DELETE: Record<string, Reference["onDelete"]> = { c: "CASCADE", n: "SET_NULL", r: "RESTRICT" };

/** A generated column changes with others, so what watches it is taken to watch all. 16 marks a trigger on updates. */
const IS_WATCHED = sql`(
  relhasrules or relhassubclass
  or exists (select from pg_publication where puballtables)
  or exists (select from pg_publication_rel where prrelid = attrelid)
  or exists (
    select from pg_attribute as changed
    where changed.attrelid = relation.oid and (changed.attnum = pg_attribute.attnum or changed.attgenerated <> '') and (
      exists (select from pg_trigger where tgrelid = relation.oid and not tgisinternal and tgtype & 16 <> 0
        and (cardinality(tgattr) = 0 or changed.attnum = any (tgattr)))
      or exists (select from pg_constraint where confrelid = relation.oid and changed.attnum = any (confkey))
    )
  ))`;

const COLUMNS = sql`
  select coalesce(json_agg(json_build_object(
    'name', attname, 'type', coalesce(base.typname, own.typname), 'declared', format_type(atttypid, atttypmod),
    'notNull', attnotnull or own.typnotnull,
    'default', pg_get_expr(adbin, adrelid), 'identity', attidentity <> '', 'generated', attgenerated <> '',
    'watched', ${IS_WATCHED}
  ) order by attnum), '[]')
  from pg_attribute
  join pg_type as own on own.oid = atttypid
  left join pg_type as base on base.oid = own.typbasetype
  left join pg_attrdef on (adrelid, adnum) = (attrelid, attnum)
  where attrelid = relation.oid and attnum > 0 and not attisdropped`;

const INDEXES = sql`
  select coalesce(json_agg(json_build_object(
    'name', index.relname, 'primary', indisprimary, 'unique', indisunique, 'partial', indpred is not null,
    'parts', array(select pg_get_indexdef(indexrelid, part, true) from generate_series(1, indnkeyatts) as part)
  ) order by index.relname), '[]')
  from pg_index join pg_class as index on index.oid = indexrelid
  where indrelid = relation.oid and indisvalid`;

const FOREIGN_KEYS = sql`
  select coalesce(json_agg(json_build_object(
    'table', target.relname, 'onDelete', confdeltype, 'validated', convalidated,
    'columns', array(select attname from pg_attribute where attrelid = conrelid and attnum = any (conkey) order by array_position(conkey, attnum)),
    'targets', array(select attname from pg_attribute where attrelid = confrelid and attnum = any (confkey) order by array_position(confkey, attnum))
  ) order by conname), '[]')
  from pg_constraint join pg_class as target on target.oid = confrelid
  where conrelid = relation.oid and contype = 'f' and conparentid = 0 and target.relnamespace = relation.relnamespace`;

const CHECKS = sql`
  select coalesce(json_agg(json_build_object('name', conname, 'sql', pg_get_expr(conbin, conrelid)) order by conname), '[]')
  from pg_constraint where conrelid = relation.oid and contype = 'c'`;

/** What an extension brings, such as PostGIS's table of projections, is nobody's data. */
export const IS_OWN_TABLE = sql`
  relation.relnamespace = (select oid from pg_namespace where nspname = current_schema())
  and relation.relkind in ('r', 'p', 'v', 'm', 'f') and not relation.relispartition
  and not exists (select from pg_depend where classid = 'pg_class'::regclass and objid = relation.oid and deptype = 'e')`;

const TABLES = sql`
  select json_build_object(
    'name', relname, 'view', relkind in ('v', 'm'), 'isPlain', relkind = 'r' and not relhassubclass,
    'columns', (${COLUMNS}), 'indexes', (${INDEXES}), 'foreignKeys', (${FOREIGN_KEYS}),
    'checks', (${CHECKS}), 'hasTriggers', (relhasrules and relkind <> 'v') or exists (select from pg_trigger where tgrelid = relation.oid and not tgisinternal)
  )::text
  from pg_class as relation where ${IS_OWN_TABLE} order by relname`;

export async function readTables(session: Session): Promise<Table[]> {
  return (await session.rows(TABLES)).map(([text]) => tableOf(JSON.parse(String(text)) as TableRow));
}

/** Whether the current schema has a table or an index of this name. */
export async function hasRelation(session: Session, name: string): Promise<boolean> {
  const qualified = sql`format('%I.%I', current_schema(), ${bound(fittedName(name))}::text)`;
  return (await session.value(sql`select to_regclass(${qualified}) is not null`)) as boolean;
}

export function columnOf({ columns }: Pick<Table, "columns">, name: string): TableColumn | undefined {
  const fitted = fittedName(name);
  return columns.find((column) => column.name === fitted);
}

function tableOf(row: TableRow): Table {
  const all = row.indexes.map((index) => {
    const parts = index.parts.flatMap((part) => indexedColumn(part) ?? []);
    return {
      ...index,
      columns: parts.map(({ name }) => name),
      onColumns: parts.length === index.parts.length,
      asStored: parts.every(({ ignoreCase }) => !ignoreCase),
      ignoreCase: parts.every(({ ignoreCase }) => ignoreCase),
    };
  });
  const onColumns = all.filter((index) => index.onColumns);
  const plain = onColumns.filter(({ partial, asStored }) => !partial && asStored);
  // Without a primary key, a unique index on columns that are never null stands in for one.
  const key =
    plain.find(({ primary }) => primary) ??
    plain.find(({ unique, columns }) => unique && columns.every((name) => columnOf(row, name)?.notNull));

  return {
    ...row,
    key: key?.columns ?? [],
    // A trigger could move a row without the engine's knowing.
    hasRowid: !key && row.isPlain && !row.hasTriggers,
    uniques: onColumns.filter((index) => index.unique && index !== key),
    indexes: plain.map(({ columns }) => columns),
    namedIndexes: all,
    foreignKeys: row.foreignKeys.map(({ onDelete, validated, ...names }) => ({
      ...names,
      onDelete: ON_DELETE[onDelete] ?? "NO_ACTION",
      dangling: !validated,
    })),
  };
}

/** The column that a part of an index is, plainly or in one case. Undefined for any other expression. */
function indexedColumn(part: string): { name: string; ignoreCase: boolean } | undefined {
  const [, folding, quoted, bare] =
    /^((?:lower|upper)\()?(?:"((?:[^"]|"")+)"|([\w$]+))(?:::text)?\)?$/.exec(part) ?? [];
  const name = quoted?.replaceAll('""', '"') ?? bare;
  return name === undefined ? undefined : { name, ignoreCase: folding !== undefined };
}
