import type { Storage } from "../../../../schema/model.ts";
import { toHex } from "../../../base/hex.ts";
import {
  block,
  identifier,
  joined,
  literal,
  newline,
  nothing,
  sql,
  trusted,
  type Sql,
} from "../../../sql/sql.ts";
import { OWN_PREFIX } from "../../migrate/stored-record.ts";
import { STORAGES } from "../dialect/storages.ts";
import { exactExpression } from "../dialect/exact-expression.ts";
import type { CheckRecord, ColumnRecord, ForeignKeyRecord, TableRecord } from "../../migrate/record.ts";
import { canonicalUuid } from "../../../sql/canonical.ts";
import { canonicalIndexes } from "../../migrate/canonical-indexes.ts";
import { asInstant, sortableDecimal } from "../dialect/own-tables.ts";

/** An index, a trigger or a search table: what can be dropped and made again from the rows. */
export interface DerivedObject {
  readonly name: string;
  readonly create: Sql;
  /** Run once it has been created. */
  readonly fill?: Sql;
}

const NOW: Partial<Record<Storage, Sql>> = { date: sql`current_date`, time: sql`current_time` };
const ON_DELETE: Record<ForeignKeyRecord["onDelete"], Sql> = {
  CASCADE: sql` on delete cascade`,
  SET_NULL: sql` on delete set null`,
  NO_ACTION: nothing,
};

/** `foreign` holds the definitions of columns that someone else added to the table. */
export function createTable(table: TableRecord, foreign: readonly Sql[] = []): Sql {
  const parts = [
    ...table.columns.map((column) => columnDefinition(table, column)),
    ...foreign,
    ...constraints(table),
  ];
  return sql`create table ${identifier(table.name)} ${block(joined(parts, sql`,${newline}`))}${table.type ? nothing : sql` without rowid`}`;
}

export function columnDefinition(table: TableRecord, column: ColumnRecord): Sql {
  const head = sql`${identifier(column.name)} ${trusted(STORAGES[column.storage].declared)}`;
  if (column.computed)
    return sql`${head} as ${computation(column)} ${column.computed.stored ? sql`stored` : sql`virtual`}`;
  if (isCounted(table) && table.key[0] === column.name) return sql`${head} primary key autoincrement`;
  const fallback = defaultValue(column);
  return sql`${head}${column.required ? sql` not null` : nothing}${fallback ? sql` default ${fallback}` : nothing}`;
}

export function constraints(table: TableRecord): Sql[] {
  return [
    ...(isCounted(table) ? [] : [sql`primary key (${columnList(table.key)})`]),
    ...table.foreignKeys.map((key) => sql`foreign key (${columnList(key.columns)}) ${references(key)}`),
    ...table.checks
      .filter((check) => isConstraint(check) && !(table.exactChecks && calculates(check)))
      .map((check) => sql`constraint ${identifier(check.name)} check ${expression(check.sql)}`),
  ];
}

/** Deferred, since the engine judges references at the end of an operation. */
export function references({ table, key, onDelete }: ForeignKeyRecord): Sql {
  return sql`references ${identifier(table)} (${columnList(key)})${ON_DELETE[onDelete]} deferrable initially deferred`;
}

export function indexes(table: TableRecord): DerivedObject[] {
  const { name, deletedAt } = table;
  const index = (kind: string, columns: readonly string[], parts: Sql, rest = nothing): DerivedObject => {
    const own = `${OWN_PREFIX}_${kind}_${name}(${columns.join(",")})`;
    const what = kind === "index" ? sql`index` : sql`unique index`;
    return {
      name: own,
      create: sql`create ${what} ${identifier(own)} on ${identifier(name)} (${parts})${rest}`,
    };
  };
  const live = deletedAt ? sql` where ${identifier(deletedAt)} is null` : nothing;
  const all = [
    ...table.uniques.map(({ columns, ignoreCase }) =>
      ignoreCase
        ? index(
            "caseless",
            columns,
            joined(columns.map((each) => sql`${identifier(each)} collate nocase`)),
            live,
          )
        : index("unique", columns, columnList(columns), live),
    ),
    ...table.indexes.map(({ columns }) => index("index", columns, columnList(columns))),
  ];
  return [...new Map(all.map((each) => [each.name, each])).values()];
}

/** The indexes of a table that the engine made. */
export function ownIndexes(table: TableRecord): DerivedObject[] {
  const canonical = canonicalIndexes(table, { uuid: canonicalUuid, decimal: sortableDecimal }).map(
    (index) => {
      const name = `${OWN_PREFIX}_canonical_${index.name}`;
      return {
        name,
        create: sql`create index ${identifier(name)} on ${identifier(table.name)} (${joined(index.parts)})`,
      };
    },
  );
  return [...indexes(table), ...canonical];
}

/** With doubles, SQLite would refuse 0.1, 0.2 and 0.3 under `a + b = total`. */
export function calculates(check: CheckRecord): boolean {
  return /sdlite_decimal_(add|subtract|multiply)\(/.test(exactExpression(check.sql)?.sql ?? "");
}

/** Whether a check holds for every row, and so can be in the table's definition. The engine verifies all of them on its own writes. */
export function isConstraint(check: CheckRecord): boolean {
  return check.validate && !readsClock(check.sql);
}

/** SQLite refuses such an expression in a definition, and does so only once a row is written. */
export function readsClock(text: string): boolean {
  return /[(,]\s*'(now|localtime|utc)'|\bcurrent_(date|time|timestamp)\b|\b(date|time|datetime|unixepoch|julianday)\s*\(\s*\)/i.test(
    text,
  );
}

/** A computed instant is given the spelling of every other, whichever date function made it. */
export function computation({ computed, storage }: ColumnRecord): Sql {
  const value = expression(computed!.sql);
  return storage === "datetime" ? asInstant(value) : value;
}

/** An author's SQL in parentheses, which a comment at its end must not swallow. */
export function expression(text: string): Sql {
  return sql`(${trusted(text)}${text.includes("--") ? newline : nothing})`;
}

/** The engine gives every default itself. This one is for rows that other programs insert. */
export function defaultValue({ default: fallback, storage }: ColumnRecord): Sql | undefined {
  if (fallback?.kind === "now") return NOW[storage] ?? asInstant(sql`'now'`);
  return fallback && fallback.value !== null ? constant(fallback.value, storage) : undefined;
}

/** A value in the API's spelling, as SQL text. */
export function constant(value: unknown, storage: Storage): Sql {
  const stored = STORAGES[storage].encode(value);
  if (stored instanceof Uint8Array) return sql`x${literal(toHex(stored))}`;
  return typeof stored === "bigint" ? trusted(String(stored)) : literal(stored as string | number);
}

export function isCounted({ generated }: TableRecord): boolean {
  return generated === "increment";
}

export function columnList(names: readonly string[]): Sql {
  return joined(names.map(identifier));
}

export function textOf(statement: Sql): string {
  return statement.render(() => "?").text;
}
