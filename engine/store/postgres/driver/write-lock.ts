import { literal, sql, type Sql } from "../../../sql/sql.ts";

// The keys of a schema's advisory locks, in the order in which they are taken. Every version must agree on them.

/** Every write shares this lock. A migration, and a transaction that must not fail by a conflict, hold it alone. */
export function gateLockKey(schema: string): Sql {
  return key("sdlite gate", schema);
}

/** Writes that would conflict take turns by this lock. So does any program that has a table count a key. */
export function writeLockKey(schema: string): Sql {
  return key("sdlite", schema);
}

/** Held from the change record to the end of its commit, within one round trip, so records appear in order. */
export function commitLockKey(schema: string): Sql {
  return key("sdlite commit", schema);
}

function key(name: string, schema: string): Sql {
  return sql`hashtext(${literal(name)}), hashtext(${literal(schema)})`;
}
