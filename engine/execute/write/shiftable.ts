import type { Column, Storage, StoredType, Unique } from "../../../schema/model.ts";
import { quotedName } from "../../../schema/passes/sql-expression.ts";
import { memoize } from "../../base/memoize.ts";
import type { Dialect } from "../../sql/dialect.ts";
import { hasStandIn } from "./stand-in.ts";

/** A unique group whose values can be swapped or shifted. */
export interface Shiftable {
  readonly unique: Unique;
  /** The written columns from which its values follow. */
  readonly inputs: readonly Column[];
  /** Those of them that may take a stand-in, the best first: null is best, and a value next. */
  readonly spare: readonly Column[];
  /** Whether any stand-in will do. An expression, or another program's table, may refuse one. */
  readonly isSure: boolean;
}

/** The values that go back into another program's column as they came out, whatever its format. */
const KEPT_AS_READ: readonly Storage[] = ["text", "integer", "bigint"];

export function shiftableIn(dialect: Dialect, type: StoredType): readonly Shiftable[] {
  return groupsIn(dialect)(type);
}

/** The columns that a computed one is worked out from. Any other column is its own source. */
export function sourcesOf({ columns }: StoredType, column: Column): Column[] {
  const { computed } = column;
  return computed ? columns.filter(({ name }) => computed.sql.includes(quotedName(name))) : [column];
}

const groupsIn = memoize(({ own, adopted }: Dialect) =>
  memoize((type: StoredType) =>
    type.uniques.flatMap((unique): Shiftable[] => {
      const { fields, columns } = unique;
      const isComputed = columns.some(({ computed }) => computed);
      // A one-to-one is moved by its relation. Another program's generated column need not be what the schema says.
      if ((fields.length === 1 && fields[0]!.kind === "relation") || (isComputed && !own)) return [];

      // In a group, the column that is parked may be one that the root field does not go on to write.
      const isHarmless = (column: Column): boolean =>
        !adopted ||
        (adopted.isUnwatched(column) && (columns.length === 1 || KEPT_AS_READ.includes(column.storage)));
      const cost = (column: Column): number =>
        Number(column.required) +
        2 * Number(type.references.some((each) => each.columns.includes(column))) +
        4 * Number(!columns.includes(column));
      const inputs = [...new Set(columns.flatMap((column) => sourcesOf(type, column)))];
      const spare = inputs
        .filter((column) => !type.key.columns.includes(column) && hasStandIn(column) && isHarmless(column))
        .sort((a, b) => cost(a) - cost(b));
      return spare.length > 0 ? [{ unique, inputs, spare, isSure: !adopted && !isComputed }] : [];
    }),
  ),
);
