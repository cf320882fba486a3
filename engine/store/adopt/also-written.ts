import { escapeRegExp } from "../../../schema/regular-expressions.ts";

/**
 * From the tables that a write to each changes at once, to all that it changes in the end. The names that come back
 * are those among `known`, as they are spelled there.
 */
export function closureOf(
  known: readonly string[],
  next: (table: string) => Iterable<string>,
  folded: (name: string) => string,
): (table: string) => readonly string[] {
  const found = new Map<string, string[]>();
  return (table) => {
    if (!found.has(table)) {
      const reached = new Set([folded(table)]);
      for (const name of reached) for (const other of next(name)) reached.add(folded(other));
      found.set(
        table,
        known.filter((name) => name !== table && reached.has(folded(name))),
      );
    }
    return found.get(table)!;
  };
}

/** Whether some SQL has a name in it as a whole word. It may be a column's: waking a query too often does no harm. */
export function mentions(text: string, name: string): boolean {
  const escaped = escapeRegExp(name).replace(/["'`]/g, "$&{1,2}");
  return new RegExp(`(?<![\\w$])${escaped}(?![\\w$])`, "i").test(text);
}
