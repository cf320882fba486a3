import type { Check, StoredType } from "../../../../schema/model.ts";
import { isTemporal } from "../../../../schema/scalars/storages.ts";
import type { TableFacts } from "../../../sql/adopted.ts";
import { identifier, sql } from "../../../sql/sql.ts";
import { ROWID } from "../dialect/rowid.ts";
import type { Connection } from "../driver/connection.ts";
import { columnOf, type Table } from "./tables.ts";

const TOKEN = /'(?:[^']|'')*'|"(?:[^"]|"")*"|`[^`]*`|\[[^\]]*\]|\w+|\s+|[^]/g;

export function factsOf(connection: Connection, type: StoredType, table: Table): TableFacts {
  const { columns } = type.key;
  const hasNullKeys = holdsNull(
    connection,
    table,
    columns.map(({ name }) => name),
  );
  // One time can be stored in several ways, which to the table are different keys.
  const mayRepeat = table.hasRowid && (hasNullKeys || columns.some(({ storage }) => isTemporal(storage)));
  return {
    checks: table.parts.flatMap(checksIn),
    hasNullKeys,
    tieBreak: mayRepeat ? { table: type.table, name: ROWID, storage: "bigint", required: true } : undefined,
  };
}

/** SQLite lets a primary key hold nulls, unless it is declared `not null`. */
export function holdsNull(connection: Connection, table: Table, names: readonly string[]): boolean {
  if (!table.hasRowid || table.counts) return false;
  return names.some((name) => {
    const query = sql`select 1 from ${identifier(table.name)} where ${identifier(name)} is null limit 1`;
    return columnOf(table, name)?.notNull === false && connection.value(query) === 1;
  });
}

/** Each has the name that SQLite reports it by: its own, or else its expression. */
function checksIn(part: string): Check[] {
  const tokens: string[] = part.match(TOKEN) ?? [];
  return tokens.flatMap((token, at) => {
    if (token.toLowerCase() !== "check") return [];
    const open = tokens.indexOf("(", at);
    let close = open;
    for (let depth = 1; depth > 0 && ++close < tokens.length;)
      depth += Number(tokens[close] === "(") - Number(tokens[close] === ")");
    const expression = tokens
      .slice(open + 1, close)
      .join("")
      .trim();
    const [keyword, name] = tokens
      .slice(0, at)
      .filter((each) => each.trim())
      .slice(-2);
    const own = keyword?.toLowerCase() === "constraint" ? name?.replace(/^["'`[]|["'`\]]$/g, "") : undefined;
    return [{ name: own ?? expression, sql: expression, validate: false }];
  });
}
