import type { Column, Model } from "../../../../schema/model.ts";
import { memoize } from "../../../base/memoize.ts";
import type { Dialect, OwnTables } from "../../../sql/dialect.ts";
import { joined, sql, trusted } from "../../../sql/sql.ts";
import { sqliteDialect } from "./dialect.ts";
import { DECIMAL_COLUMN, exactExpression, type ExactExpression } from "./exact-expression.ts";

/** Stands for the row's alias. No schema's text holds it. */
const ROW = "\0";

/** The file's own column is worked out with doubles, for other programs. The engine reads this in its place. */
const exactColumn = memoize(({ computed, storage }: Column): ExactExpression | undefined => {
  if (!computed || decimalsIn(computed.sql).length === 0) return undefined;
  const exact = exactExpression(computed.sql, `${ROW}.`);
  return exact?.decimal === (storage === "decimal") ? exact : undefined;
});

/** Has `@computed` and `@check` work with all the digits of a Decimal. */
export const exactDecimals: Pick<Dialect, "column" | "expression"> = {
  column(row, column) {
    const exact = column.computed && exactColumn(column);
    return exact
      ? sql`(${joined(exact.sql.split(ROW).map(trusted), row)})`
      : sqliteDialect.column(row, column);
  },
  expression: (text) => trusted((decimalsIn(text).length > 0 && exactExpression(text)?.sql) || text),
};

export const readWith: OwnTables["readWith"] = (column) =>
  (column.computed && exactColumn(column)?.columns) || [];

/** The Decimal columns that an expression still reads as doubles, unless its result is a Float anyway. */
export function roundedColumns({ types }: Model): Set<Column> {
  return new Set(
    [...types.values()].flatMap(({ columns, checks }) => {
      const names = [
        ...checks.flatMap((check) => (exactExpression(check.sql) ? [] : [check.sql])),
        ...columns.flatMap((column) =>
          column.computed && column.storage !== "real" && !exactColumn(column) ? [column.computed.sql] : [],
        ),
      ].flatMap(decimalsIn);
      return columns.filter(({ name, storage }) => storage === "decimal" && names.includes(name));
    }),
  );
}

function decimalsIn(text: string): string[] {
  return [...text.matchAll(DECIMAL_COLUMN)].map(([, quoted]) => quoted!.slice(1, -1).replaceAll('""', '"'));
}
