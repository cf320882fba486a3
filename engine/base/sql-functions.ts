/** Functions for SQLite, by name. Each takes and gives text, numbers, bytes or null. */
export type SqlFunctions = Readonly<Record<string, (...values: never[]) => unknown>>;
