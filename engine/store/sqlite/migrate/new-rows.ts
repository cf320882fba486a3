import type { Storage } from "../../../../schema/model.ts";
import { identifier, joined, sql, trusted, type Sql } from "../../../sql/sql.ts";
import { sqliteDialect } from "../dialect/dialect.ts";
import { exactExpression } from "../dialect/exact-expression.ts";
import { ROWID } from "../dialect/rowid.ts";
import { STORAGES } from "../dialect/storages.ts";
import type { Conversion } from "../../migrate/conversion.ts";
import type { Diff, TableDiff } from "../../migrate/diff.ts";
import { NewRows } from "../../migrate/new-rows.ts";
import type { CheckRecord, ColumnRecord, TableRecord } from "../../migrate/record.ts";
import type { Converter } from "./converter.ts";
import { calculates, computation, constant, expression, isConstraint, isCounted } from "./definitions.ts";

/** A migration's new rows, in SQLite's words. */
export class SqliteRows extends NewRows {
  readonly #converter: Converter;

  constructor(diff: Diff, converter: Converter, old?: (table: string) => Sql) {
    super(diff, sqliteDialect, old);
    this.#converter = converter;
  }

  check(_table: TableRecord, check: CheckRecord): Sql {
    return expression(calculates(check) ? exactExpression(check.sql)!.sql : check.sql);
  }

  isLasting(check: CheckRecord): boolean {
    return isConstraint(check);
  }

  protected computation(_table: TableRecord, column: ColumnRecord): Sql {
    const { declared } = STORAGES[column.storage];
    return sql`cast(${computation(column)} as ${trusted(declared === "INTEGER" ? "numeric" : declared)})`;
  }

  protected constant(value: unknown, storage: Storage): Sql {
    return value === null ? sql`null` : constant(value, storage);
  }

  protected converted(value: Sql, convert: Conversion, from: Storage, to: Storage): Sql {
    return this.#converter.converted(value, convert, from, to);
  }

  protected generated({ before, after }: TableDiff, row: Sql, name: Sql): Sql {
    if (!isCounted(after)) return this.#converter.newKey(after.name, name);
    return before ? sql`${row}.${identifier(ROWID)}` : sql`row_number() over ()`;
  }

  protected label(key: readonly Sql[]): Sql {
    return label(key);
  }
}

/** A key as text, for messages. */
export function label(key: readonly Sql[]): Sql {
  return key.length === 0
    ? sql`null`
    : joined(
        key.map((value) => sql`quote(${value})`),
        sql` || ', ' || `,
      );
}

export function columnsAt(row: Sql, names: readonly string[]): Sql[] {
  return names.map((name) => sql`${row}.${identifier(name)}`);
}
