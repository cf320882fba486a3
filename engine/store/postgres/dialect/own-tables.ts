import type { OwnTables } from "../../../sql/dialect.ts";
import { literal, sql, trusted } from "../../../sql/sql.ts";
import { STORAGES } from "./storages.ts";

export const ownTables: OwnTables = {
  refusesTwins: true,
  asComputed: (result, storage) => sql`${result}::${trusted(STORAGES[storage].declared)}`,
  counter: (table) => sql`select used from _sdlite_keys where name = ${literal(table)}`,
  raiseCounter: (table, key) => [
    sql`insert into _sdlite_keys as keys values (${literal(table)}, ${key}) on conflict (name) do update set used = greatest(keys.used, excluded.used)`,
  ],
};
