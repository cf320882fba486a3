import { builtInScalar } from "../../../../schema/scalars/built-in.ts";
import { identifier, joined, literal, sql, type Sql } from "../../../sql/sql.ts";
import type { Purpose } from "../../database.ts";
import { isNumberText } from "../../adopt/times.ts";
import type { Connection } from "../driver/connection.ts";
import { textOf } from "../migrate/definitions.ts";
import { chooseScalar } from "./choose-scalar.ts";
import { sampleValues, valuesBeyond, type Held } from "./held-values.ts";
import type { Formats, Inference } from "./infer-format.ts";
import { INFERRED } from "../driver/stored-times.ts";
import type { Table, TableColumn } from "./tables.ts";
import { shapeOf } from "./time-shapes.ts";

const MAX_SHAPES = 24;
const MAX_FLAT_TERMS = 50;

export interface Surveyed {
  readonly scalar: string;
  readonly inference: Inference | undefined;
}

/**
 * A scalar and a format for each column, which fit every row. They are chosen from a sample. One scan then looks for
 * rows that could change them, with tests that cost little, and only such rows make another scan necessary.
 */
export function surveyTable(
  connection: Connection,
  table: Table,
  formats: Formats,
  purpose: Purpose,
): Surveyed[] {
  const { columns, key } = table;
  const held = sampleValues(connection, table, columns);
  const isSearched = table.view ? purpose === "print" || readsOneTable(connection, table) : !table.virtual;
  for (let tested = ""; ;) {
    const scalars = columns.map((column, at) =>
      chooseScalar(column, held[at]!, key.includes(column.name), formats, purpose),
    );
    const surveyed = scalars.map((scalar, at) => ({
      scalar,
      inference: formats.infer(columns[at]!, builtInScalar(scalar)!.storage, held[at]!),
    }));
    const tests = columns.flatMap((column, at) => {
      const value = sql`${identifier(column.name)} collate binary`;
      const test = isLikeOthers(value, column, surveyed[at]!, held[at]!);
      const isEmpty = column.notNull || held[at]!.length === 0 ? sql`false` : sql`${value} = ''`;
      return test ? sql`(${value} is null or ${test} or ${isEmpty})` : [];
    });
    if (!isSearched || tests.length === 0 || textOf(allOf(tests)) === tested) return surveyed;

    tested = textOf(allOf(tests));
    const others = valuesBeyond(connection, table, columns, allOf(tests));
    if (others.every((values) => values.length === 0)) return surveyed;
    for (const [at, values] of others.entries()) held[at]!.push(...values);
  }
}

/** Whether a view costs no more than the scan of a table. One that joins or groups may take long to run. */
function readsOneTable(connection: Connection, { name }: Table): boolean {
  return connection.rows(sql`explain query plan select * from ${identifier(name)}`).length === 1;
}

/** True of a value that would change nothing. Undefined where none could. */
function isLikeOthers(
  value: Sql,
  column: TableColumn,
  { scalar, inference }: Surveyed,
  held: readonly Held[],
): Sql | undefined {
  const kinds = [
    ...new Set(held.filter(({ kind, text }) => text || kind === "blob").map(({ kind }) => kind)),
  ];
  const ofSameKind = sql`typeof(${value}) in (${joined(kinds.map(literal))})`;
  switch (scalar) {
    case "Int":
      return sql`typeof(${value}) = 'integer' and ${value} between -2147483648 and 2147483647`;
    case "BigInt":
      return sql`typeof(${value}) = 'integer'`;
    case "Float":
    case "Decimal":
      return sql`${value} < ''`;
    case "Boolean":
      return sql`cast(${value} as text) in (${joined([...new Set(held.map(({ text }) => text))].sort().map(literal))})`;
    case "LocalDate":
    case "DateTime":
    case "Time":
      return isTimeLikeOthers(value, held, scalar === "LocalDate");
    case "JSON":
      return undefined;
    case "String":
      if (inference)
        return sql`length(${value}) = 32 and unhex(${value}) is not null and lower(${value}) = ${value}`;
      return column.affinity === "text" || kinds.includes("text") ? undefined : ofSameKind;
    default:
      return ofSameKind;
  }
}

function isTimeLikeOthers(value: Sql, held: readonly Held[], onlyDays: boolean): Sql {
  const read = sql`sdlite_read_time(${value}, ${literal(`${INFERRED}seconds`)})`;
  const isRead = onlyDays ? sql`ifnull(${read} like '%T00:00:00.000Z', false)` : sql`${read} is not null`;
  const texts = held.filter(({ text }) => text !== "" && !isNumberText(text));
  const shapes = [...new Set(texts.map(({ text }) => shapeOf(text)))].sort().reverse();
  if (shapes.length > MAX_SHAPES) return isRead;

  // SQLite's own reading of a time is the quicker, but knows fewer forms.
  const isValid = sql`(${value} >= '0000-01' and unixepoch(${value}) is not null or ${isRead})`;
  const sizes = new Set(
    held.flatMap(({ kind, text }) => (isNumberText(text) ? `${kind} ${text.split(".")[0]!.length}` : [])),
  );
  const tests = [
    ...shapes.map((shape) => sql`${value} like ${literal(shape)} and ${isValid}`),
    ...[...sizes].sort().map((size) => {
      const [kind, digits] = size.split(" ") as [string, string];
      const isAlike = sql`typeof(${value}) = ${literal(kind)} and length(cast(${value} as integer)) = ${literal(Number(digits))}`;
      return onlyDays || kind === "text" ? sql`${isAlike} and ${isRead}` : isAlike;
    }),
  ];
  return tests.length > 0 ? joined(tests, sql` or `) : sql`false`;
}

/** SQLite limits the depth of an expression, and a flat list is as deep as it is long. */
function allOf(tests: readonly Sql[]): Sql {
  if (tests.length <= MAX_FLAT_TERMS) return joined(tests, sql` and `);
  const half = tests.length >> 1;
  return sql`(${allOf(tests.slice(0, half))}) and (${allOf(tests.slice(half))})`;
}
