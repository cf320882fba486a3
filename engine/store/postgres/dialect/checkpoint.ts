import { late, literal, sql, type Sql } from "../../../sql/sql.ts";

/** The setting in which a statement counts the bytes that it has made. The store zeroes it. */
export const BYTES_MADE = "sdlite.bytes";

/** Plain SQL cannot raise an error, so this text is cast to a number, and the store knows it in the message. */
export const TOO_LARGE = "sdlite: past the largest response ";

const limit = sql`${late(({ budget }) => String(budget?.limits.maxResponse ?? Infinity))}::float8`;

export function checkpoint(bytes: Sql): Sql {
  const counter = literal(BYTES_MADE);
  const made = sql`set_config(${counter}, (current_setting(${counter})::bigint + ${bytes})::text, true)`;
  return sql`case when ${made}::float8 > ${limit} then ${failure(sql`current_setting(${counter})`)} else true end`;
}

/** Keeps a response that is too large from being sent, since the engine would have to hold it to refuse it. */
export function withinLimit(text: Sql): Sql {
  const size = sql`octet_length(body)`;
  return sql`(select case when ${size} > ${limit} then ${failure(size)}::text else body end from (select ${text} as body offset 0) as response)`;
}

/** `varying` keeps the planner from making the cast, and failing, ahead of time. */
function failure(varying: Sql): Sql {
  return sql`((${literal(TOO_LARGE)} || ${varying})::integer = 0)`;
}
