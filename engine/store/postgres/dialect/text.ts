import type { TextTest } from "../../../plan/plan.ts";
import { identifier, sql, type Sql } from "../../../sql/sql.ts";

/** A collation that knows the cases and the letters of all of Unicode, whatever the database's own locale is. */
export type UnicodeCollation = "pg_unicode_fast" | "und-x-icu";

export const TEXT_TESTS: Record<TextTest, (text: Sql, operand: Sql) => Sql> = {
  contains: (text, part) => sql`position(${part} in ${text}) > 0`,
  // A range can use an index in a plan made for any operand. U+10FFFF is the last code point, and no character.
  startsWith: (text, start) =>
    sql`(${text} between ${start} and ${start} || repeat(chr(1114111), 64) and starts_with(${text}, ${start}))`,
  endsWith: (text, end) => sql`right(${text}, length(${end})) = ${end}`,
  // PostgreSQL refuses a pattern that ends in a lone backslash. In the API that stands for itself.
  like: (text, pattern) =>
    sql`${text} like (select regexp_replace(${pattern}, '(\\\\.)|(\\\\)$', '\\1\\2\\2', 'g'))`,
};

export function folded(text: Sql, collation: UnicodeCollation): Sql {
  return sql`replace(lower(upper(${text}::text collate ${identifier(collation)})) collate "C", 'ς', 'σ')`;
}
