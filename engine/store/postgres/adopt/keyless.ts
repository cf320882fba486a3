import type { Column } from "../../../../schema/model.ts";
import type { Writing } from "../../../sql/adopted.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { sql, type Sql } from "../../../sql/sql.ts";
import { nameOf } from "../dialect/names.ts";

// The rows of a view, or of a table without a key, are numbered on each read. A write knows them by their ctid.

export const PLACE = "_sdlite_ctid";

export function placeIn(table: string): Column {
  return { table, name: PLACE, storage: "text", required: true };
}

export function numberedRows(table: string, key: string, withPlaces: boolean): Sql {
  const values = withPlaces ? sql`ctid as ${nameOf(PLACE)}, *` : sql`*`;
  return sql`(select row_number() over () as ${nameOf(key)}, ${values} from ${nameOf(table)})`;
}

/** The same rows, for finding one by its place. Its number is counted only if it is read. */
export function locatedRows(table: string, key: string): Sql {
  const number = sql`(select count(*) from ${nameOf(table)} as earlier where earlier.ctid <= own.ctid)`;
  return sql`(select ${number} as ${nameOf(key)}, ctid as ${nameOf(PLACE)}, * from ${nameOf(table)} as own)`;
}

/** In the statement that writes it, a row has no number. */
export function writingKeyless(reading: Dialect, table: string, key: string): Writing {
  return {
    table: nameOf,
    name: nameOf,
    column(row, column) {
      if (column.table === table && column.name === PLACE) return sql`${row}.ctid`;
      return column.table === table && column.name === key ? sql`null::bigint` : reading.column(row, column);
    },
  };
}
