import type { Column, StoredType } from "../../schema/model.ts";
import type { RowKey } from "../api/keys.ts";
import { given } from "../plan/bindings.ts";
import { LOCATED } from "../plan/by-key.ts";
import type { Filter, Output } from "../plan/plan.ts";
import { seeks } from "./adopted.ts";
import { conditions, where } from "./condition.ts";
import type { Dialect } from "./dialect.ts";
import { jsonText } from "./output.ts";
import { Statement, type Scope } from "./scope.ts";
import { block, lines, sql, trusted, tuple, type Sql } from "./sql.ts";
import { termValue } from "./term.ts";

/** A statement whose one value is the output's JSON text. Where it may be `large`, that may come as bytes. */
export function selectOutput(dialect: Dialect, output: Output, large = false): Sql {
  const text = jsonText(output, new Statement(dialect, termValue).top());
  return sql`select ${large ? dialect.response(text) : text}`;
}

/**
 * A statement that takes a list of keys as its first given value. For each that names a row matching the
 * filter, it gives the key's index and the output's JSON text, in no particular order.
 */
export function selectByKeys(dialect: Dialect, type: StoredType, filter: Filter, output: Output): Sql {
  const row = new Statement(dialect, termValue).top().inner(type.name, true);
  const { columns, locator } = type.key;
  const parts = locator ? [...columns, locator] : columns;
  const listed = given<readonly RowKey[]>(0);
  const keys = dialect.tuples(
    locator ? (bindings) => listed(bindings).map((key) => [...key, key.rowid ?? null]) : listed,
    parts.map(({ storage }) => storage),
    parts,
  );
  const found = lines(
    sql`select ${jsonText(output, row)}`,
    sql`from ${dialect.table(type.key.moves ? LOCATED + type.table : type.table)} as ${row.alias}`,
    where([
      ...(locator ? [hasRowid(row, type, locator)] : hasKey(row, type)),
      ...conditions(filter, row, "probe"),
    ]),
  );
  // Given a join, a database that has seen the table small would scan it for good. The offset keeps this a look-up.
  const lookUps = lines(
    sql`select given.position, ${block(found)} as found from ${keys} as given`,
    dialect.slice(undefined, () => 0),
  );
  return sql`select * from ${block(lookUps)} as results where found is not null`;
}

function hasKey(row: Scope, { key: { columns } }: StoredType): Sql[] {
  const key = columns.map((_, index) => trusted(`given.v${index}`));
  return [...seeks(row, columns, key), sql`${tuple(row.columns(columns))} = ${tuple(key)}`];
}

/** The row has the rowid that follows the given key, or where there is none, that of the row with the key. */
function hasRowid(row: Scope, type: StoredType, rowid: Column): Sql {
  const named = row.inner("named");
  const ofKey = lines(
    sql`select ${named.column(rowid)} from ${row.dialect.table(type.table)} as ${named.alias}`,
    where(hasKey(named, type)),
  );
  return sql`${row.column(rowid)} = coalesce(${trusted(`given.v${type.key.columns.length}`)}, ${block(ofKey)})`;
}
