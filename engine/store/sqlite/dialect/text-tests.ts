import type { TextTest } from "../../../plan/plan.ts";
import { sql, type Sql } from "../../../sql/sql.ts";

// SQLite's own searches are the faster for a short operand, but cost its length for each character of the text.

export const TEXT_TESTS: Record<TextTest, (text: Sql, operand: Sql) => Sql> = {
  contains: (text, part) =>
    sql`iif(octet_length(${part}) > 1000, sdlite_contains(${text}, ${part}), instr(${text}, ${part}) > 0)`,
  // A range can use an index. No UTF-8 character starts with the byte F8.
  startsWith: (text, start) => sql`(${text} >= ${start} and ${text} < ${start} || x'f8')`,
  endsWith: (text, end) => sql`substr(${text}, -length(${end}), length(${end})) = ${end}`,
  // LIKE ignores the case of ASCII letters, and GLOB does not.
  like: (text, pattern) =>
    sql`iif(octet_length(${pattern}) > 64, sdlite_like(${text}, ${pattern}), ${text} glob sdlite_like_to_glob(${pattern}))`,
};
