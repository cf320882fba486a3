import type { StoredType, ValueField } from "../../schema/model.ts";
import { given } from "../plan/bindings.ts";
import { equals } from "../plan/logic.ts";
import { valueOf } from "../plan/outputs.ts";
import { conditions, where } from "./condition.ts";
import type { Dialect } from "./dialect.ts";
import { jsonText } from "./output.ts";
import { Statement } from "./scope.ts";
import { lines, literal, sql, type Sql } from "./sql.ts";
import { termValue } from "./term.ts";

/**
 * Gives a `File`'s description and some of its bytes, as a JSON array. It is given the row's key, then the position of
 * the first byte counted from 1, and a length.
 */
export function selectFilePart(dialect: Dialect, type: StoredType, field: ValueField): Sql {
  const row = new Statement(dialect, termValue).top().inner(type.name, true);
  const { columns } = type.key;
  const number = (index: number): Sql =>
    sql`cast(${dialect.operand(given(columns.length + index), "integer")} as integer)`;
  const part = dialect.json(sql`substr(${row.column(field.bytes!)}, ${number(0)}, ${number(1)})`, "blob");
  const texts = [literal("["), jsonText(valueOf(field.column), row), literal(","), part, literal("]")];
  return lines(
    sql`select ${dialect.concat(texts)}`,
    sql`from ${dialect.table(type.table)} as ${row.alias}`,
    where(conditions(equals(columns, given), row, "probe")),
  );
}
