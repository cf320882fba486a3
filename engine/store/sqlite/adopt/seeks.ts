import type { Column } from "../../../../schema/model.ts";
import { DIRECTIONS } from "../../../plan/direction.ts";
import type { Adopted } from "../../../sql/adopted.ts";
import { identifier, sql } from "../../../sql/sql.ts";
import { sqliteDialect } from "../dialect/dialect.ts";
import type { ColumnCodec } from "./codec.ts";

/** The seeks that take a subquery. `codecOf` gives the codec of a column that an index starts with. */
export function seeksOf(
  codecOf: (column: Column) => ColumnCodec | undefined,
): Pick<Adopted, "seekAny" | "seekFirst"> {
  return {
    seekAny(row, column, values) {
      const stored = sqliteDialect.column(sql`near`, column);
      const isNear = codecOf(column)?.seek?.(stored, "eq", sql`wanted.value`);
      return (
        isNear &&
        sql`${sqliteDialect.column(row, column)} in (select ${stored} from (${values}) as wanted
          cross join ${identifier(column.table)} as near where ${isNear})`
      );
    },

    // Say the latest ten are wanted. Take any ten, here from the index's end: none that is wanted is earlier than all of those.
    seekFirst(row, column, { direction, count, other, isCandidate }) {
      const codec = codecOf(column);
      const { ascending } = DIRECTIONS[direction];
      if (!codec?.seek) return undefined;

      const theirs = sqliteDialect.column(other, column);
      const value = codec.read(theirs);
      const some = sql`select ${value} as value from ${identifier(column.table)} as ${other}
        where ${isCandidate ?? sql`${theirs} is not null and ${value} is not null`}
        order by ${theirs} ${ascending ? sql`asc` : sql`desc`} limit ${count}`;
      const bound = sql`(select ${ascending ? sql`max` : sql`min`}(value) from (${some}) having count(*) = ${count})`;
      const stored = sqliteDialect.column(row, column);
      const isWithin = codec.seek(stored, ascending ? "lte" : "gte", bound);
      if (!isWithin || isCandidate) return isWithin;
      return codec.strays && sql`unlikely(${isWithin} or ${codec.strays(stored)})`;
    },
  };
}
