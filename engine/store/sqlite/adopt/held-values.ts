import { identifier, joined, literal, nothing, sql, type Sql } from "../../../sql/sql.ts";
import type { Connection } from "../driver/connection.ts";
import type { Table, TableColumn } from "./tables.ts";

const SAMPLED_ROWS = 200;
/** A view that is slow to run is not searched for values of other kinds, so its sample is all that is known of it. */
const SAMPLED_VIEW_ROWS = 1000;
/** A recursive view may have no end. */
const SEARCHED_VIEW_ROWS = 1_000_000;
const KINDS = { i: "integer", r: "real", t: "text", b: "blob" } as const;

/** A stored value that is not null. Long text is cut short, and a blob has none. */
export interface Held {
  readonly kind: (typeof KINDS)[keyof typeof KINDS];
  readonly text: string;
}

/** The distinct values of each column in a table's first and last rows. A view is run once. */
export function sampleValues(
  connection: Connection,
  table: Table,
  columns: readonly TableColumn[],
): Held[][] {
  const first = rowsOf(connection, table, columns, nothing, table.view ? SAMPLED_VIEW_ROWS : SAMPLED_ROWS);
  const isLonger = table.hasRowid && first.length === SAMPLED_ROWS;
  const last = isLonger ? rowsOf(connection, table, columns, sql`order by _rowid_ desc`, SAMPLED_ROWS) : [];
  return byColumn([...first, ...last], columns);
}

/** The same, in the first few rows for which a condition is not true. */
export function valuesBeyond(
  connection: Connection,
  table: Table,
  columns: readonly TableColumn[],
  condition: Sql,
): Held[][] {
  return byColumn(rowsOf(connection, table, columns, sql`where not (${condition})`, SAMPLED_ROWS), columns);
}

/** The value of an expression, such as a default. */
export function heldBy(connection: Connection, expression: Sql): Held[] {
  const found = connection.value(sql`select ${tagged(sql`value`)} from (select ${expression} as value)`);
  return found === null ? [] : [heldOf(found as string)];
}

function rowsOf(
  connection: Connection,
  table: Table,
  columns: readonly TableColumn[],
  clause: Sql,
  limit: number,
): unknown[][] {
  const values = joined(columns.map(({ name }) => tagged(identifier(name))));
  const name = identifier(table.name);
  const rows = table.view ? sql`(select * from ${name} limit ${literal(SEARCHED_VIEW_ROWS)})` : name;
  return connection.rows(sql`select ${values} from ${rows} ${clause} limit ${literal(limit)}`);
}

/** JavaScript could tell neither 2 from 2.0, nor one large integer from the next. */
function tagged(value: Sql): Sql {
  return sql`iif(typeof(${value}) = 'blob', 'b', substr(typeof(${value}), 1, 1) || substr(${value}, 1, 64))`;
}

function byColumn(rows: readonly unknown[][], columns: readonly TableColumn[]): Held[][] {
  return columns.map((_, at) =>
    [...new Set(rows.map((row) => row[at]))].flatMap((value) =>
      value === null ? [] : heldOf(value as string),
    ),
  );
}

function heldOf(value: string): Held {
  return { kind: KINDS[value[0] as keyof typeof KINDS], text: value.slice(1) };
}
