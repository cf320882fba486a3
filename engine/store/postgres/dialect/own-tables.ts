import type { OwnTables } from "../../../sql/dialect.ts";
import { literal, sql } from "../../../sql/sql.ts";

export const ownTables: OwnTables = {
  refusesTwins: true,
  counter: (table) => sql`select used from _sdlite_keys where name = ${literal(table)}`,
  raiseCounter: (table, key) => [
    sql`insert into _sdlite_keys as keys values (${literal(table)}, ${key}) on conflict (name) do update set used = greatest(keys.used, excluded.used)`,
  ],
};
