import type { Column, StoredType, Unique } from "../../schema/model.ts";
import { caselessIndex } from "../plan/named-row.ts";
import type { Filter } from "../plan/plan.ts";
import { notDeleted } from "../plan/visible-rows.ts";
import { canonicalIn } from "./canonical.ts";
import { condition, conditions, where } from "./condition.ts";
import type { Dialect } from "./dialect.ts";
import { Statement, type Scope } from "./scope.ts";
import { block, lines, sql, tuple, type Sql } from "./sql.ts";
import { termValue } from "./term.ts";

/** A unique group's column, in the form in which its values must differ. */
export function uniqueForm(row: Scope, { ignoreCase }: Unique, column: Column): Sql {
  const { dialect } = row;
  return ignoreCase && column.storage === "text"
    ? dialect.comparable(dialect.folded(row.column(column)), "text")
    : canonicalIn(dialect, row.column(column), column);
}

/** Gives a row if one of the `written` ones shares a unique group's values with another. */
export function selectTwin(
  dialect: Dialect,
  type: StoredType,
  unique: Unique,
  written: Filter,
  liveOnly: boolean,
): Sql {
  const own = new Statement(dialect, termValue).top().inner(type.name, true);
  const other = own.inner("twin");
  const live = (row: Scope): Sql[] => (liveOnly ? conditions(notDeleted(type), row, "probe") : []);
  const columns = type.key.locator ? [type.key.locator] : type.key.columns;
  const spellings =
    unique.ignoreCase &&
    dialect.own?.anyCase?.(other.alias, caselessIndex(unique), own.columns(unique.columns), false);

  const twins = lines(
    sql`select 1 from ${dialect.table(type.table)} as ${other.alias}`,
    where([
      ...(spellings ? [spellings] : []),
      sql`${tuple(other.columns(columns))} <> ${tuple(own.columns(columns))}`,
      ...unique.columns.map(
        (column) => sql`${uniqueForm(other, unique, column)} = ${uniqueForm(own, unique, column)}`,
      ),
      ...live(other),
    ]),
  );
  return lines(
    sql`select 1 from ${dialect.table(type.table)} as ${own.alias}`,
    where([condition(written, own, "probe"), ...live(own), sql`exists ${block(twins)}`]),
    sql`limit 1`,
  );
}
