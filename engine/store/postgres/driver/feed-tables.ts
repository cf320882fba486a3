import { sql, type Sql } from "../../../sql/sql.ts";

/** The tables through which engines hear of each other's commits and subscribers. */
export const FEED_TABLES: readonly Sql[] = [
  // A row for each commit. Positions rise in commit order, with gaps.
  sql`create table if not exists _sdlite_changes (position bigint primary key, at timestamptz not null default clock_timestamp(), notices text not null)`,
  sql`insert into _sdlite_changes (position, notices) select 0, '[]' where not exists (select from _sdlite_changes)`,
  // `version` is new after each change to an engine's interests.
  sql`create table if not exists _sdlite_engines (id text primary key, version bigint not null default 0, seen timestamptz not null default now())`,
  sql`create table if not exists _sdlite_interests (id text primary key, engine text not null references _sdlite_engines on delete cascade, interest text not null)`,
];
