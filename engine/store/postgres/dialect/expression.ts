import type { Column } from "../../../../schema/model.ts";
import { trusted, type Sql } from "../../../sql/sql.ts";
import { fittedName } from "./names.ts";

/** Text, comments, casts and calls, which are left alone, or else a quoted or a bare name. */
const TOKEN =
  /\be'(?:[^'\\]|\\.|'')*'|'[^']*'|\$(\w*)\$.*?\$\1\$|--[^\n]*|\/\*.*?\*\/|::\s*\w+|\w+\s*\(|"((?:[^"]|"")+)"|([\p{L}_][\p{L}\d_$]*)|\d\w*/gisu;

/**
 * An `sql:` expression of the schema, over some columns. PostgreSQL would read `unitPrice` as `unitprice`, so the
 * columns' names are quoted. It has no generated column over another, so that one's expression takes its place.
 */
export function expression(text: string, columns: readonly Column[], inline = false): Sql {
  const rewritten = (source: string, within: readonly Column[]): string =>
    source.replace(TOKEN, (token, _tag, quoted?: string, bare?: string) => {
      const name = quoted?.replaceAll('""', '"') ?? bare;
      const column =
        columns.find((each) => each.name === name) ??
        columns.find((each) => each.name.toLowerCase() === quoted?.toLowerCase());
      if (!column) return token;
      if (inline && column.computed && !within.includes(column))
        return `(${rewritten(column.computed.sql, [...within, column])}\n)`;
      const fitted = fittedName(column.name);
      // A name in lower case needs no quotes, and the word may be a keyword here, as `end` is.
      return fitted === bare?.toLowerCase() ? token : `"${fitted.replaceAll('"', '""')}"`;
    });
  return trusted(rewritten(text, []));
}
