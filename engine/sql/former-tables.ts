import { FORMER_ROWS, FORMER_TABLE, type FormerColumn, type RowsBefore } from "../plan/as-before.ts";
import type { Operand } from "../plan/bindings.ts";
import { amongKeys } from "../plan/by-key.ts";
import { not } from "../plan/logic.ts";
import type { ReachedTable } from "../plan/rule-reach.ts";
import type { Adopted } from "./adopted.ts";
import { condition } from "./condition.ts";
import type { Dialect } from "./dialect.ts";
import { Statement } from "./scope.ts";
import { block, joined, lines, sql, trusted, type Sql } from "./sql.ts";
import { termValue } from "./term.ts";

/** A dialect that also knows the tables of `asBefore`. Their rows are bound as values, so nothing is stored. */
export function withFormerTables(
  dialect: Dialect,
  tables: ReadonlyMap<string, ReachedTable>,
  before: Operand<RowsBefore>,
): Dialect {
  function formerRows({ name, columns }: ReachedTable): Sql {
    // JSON travels inside a list, where a string stays a string.
    const rows: Operand<unknown[][]> = (bindings) =>
      before(bindings)
        .former(name)
        .map((row) => row.map((value, index) => (columns[index]!.storage === "json" ? [value] : value)));
    const values = columns.map(({ name: as, storage }, index) => {
      const value =
        storage === "json"
          ? dialect.column(sql`given`, { table: "", name: `v${index}`, storage, required: false, path: [0] })
          : trusted(`v${index}`);
      return sql`${value} as ${dialect.name(as)}`;
    });
    return sql`select ${joined(values)} from ${dialect.tuples(
      rows,
      columns.map(({ storage }) => storage),
      columns,
    )} as given`;
  }

  function unchangedRows({ name, key, columns }: ReachedTable): Sql {
    const row = new Statement(dialect, termValue).top().inner("unchanged");
    const unchanged = not(amongKeys(key, (bindings) => before(bindings).changed(name)));
    return lines(
      sql`select ${joined(columns.map((column) => sql`${row.column(column)} as ${dialect.name(column.name)}`))}`,
      sql`from ${dialect.table(name)} as ${row.alias} where ${condition(unchanged, row, "probe")}`,
    );
  }

  return {
    ...dialect,
    ...(dialect.adopted && { adopted: withoutFormerSeeks(dialect.adopted) }),
    table(name) {
      if (name.startsWith(FORMER_ROWS)) return block(formerRows(tables.get(name.slice(FORMER_ROWS.length))!));
      if (!name.startsWith(FORMER_TABLE)) return dialect.table(name);
      const table = tables.get(name.slice(FORMER_TABLE.length))!;
      return block(lines(unchangedRows(table), sql`union all`, formerRows(table)));
    },
    column: (row, column: FormerColumn) =>
      column.former && !column.path?.length
        ? sql`${row}.${dialect.name(column.name)}`
        : dialect.column(row, column),
  };
}

/** A seek tests a value as its table spells it, and former values are held in their usual form. */
function withoutFormerSeeks(adopted: Adopted): Adopted {
  return {
    ...adopted,
    seek: (row, column: FormerColumn, test, value) =>
      column.former ? undefined : adopted.seek?.(row, column, test, value),
    seekAny: (row, column: FormerColumn, values) =>
      column.former ? undefined : adopted.seekAny?.(row, column, values),
  };
}
