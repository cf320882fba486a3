import type { Column } from "../../schema/model.ts";
import { given } from "../plan/bindings.ts";
import type { Dialect } from "./dialect.ts";
import { joined, sql, trusted, type Sql } from "./sql.ts";

/** A query of the JSON text of what a computed column would hold, if its sources held the given values. */
export function selectComputed(dialect: Dialect, column: Column, sources: readonly Column[]): Sql {
  const { computed, storage } = column;
  const values = sources.map((source, at) => {
    const value = dialect.operand(given(at), source.storage);
    // SQLite is handed every number as a float, which divides and prints in another way.
    const typed = source.storage === "integer" ? sql`cast(${value} as integer)` : value;
    return sql`${typed} as ${dialect.name(source.name)}`;
  });
  const result = dialect.expression?.(`(${computed!.sql}\n)`) ?? trusted(`(${computed!.sql}\n)`);
  const held = dialect.own!.asComputed(result, storage);
  return sql`select ${dialect.json(held, storage)} from (select ${joined(values)}) as sources`;
}
