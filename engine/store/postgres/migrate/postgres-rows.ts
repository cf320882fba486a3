import type { Storage } from "../../../../schema/model.ts";
import type { Conversion } from "../../migrate/conversion.ts";
import type { Diff, TableDiff } from "../../migrate/diff.ts";
import { NewRows } from "../../migrate/new-rows.ts";
import { columnNamed, type CheckRecord, type ColumnRecord, type TableRecord } from "../../migrate/record.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { expression } from "../dialect/expression.ts";
import { STORAGES } from "../dialect/storages.ts";
import { literal, sql, type Sql } from "../../../sql/sql.ts";
import { label, type Conversions } from "./conversions.ts";
import { columnsOf, columnType, computation } from "./definitions.ts";

/** A migration's new rows, in PostgreSQL's words. */
export class PostgresRows extends NewRows {
  readonly #conversions: Conversions;

  constructor(diff: Diff, dialect: Dialect, conversions: Conversions) {
    super(diff, dialect);
    this.#conversions = conversions;
  }

  check(table: TableRecord, check: CheckRecord): Sql {
    return sql`(${expression(check.sql, columnsOf(table))}\n)`;
  }

  isLasting(check: CheckRecord): boolean {
    return !/\bnow\b|\bcurrent_|_timestamp\b|\blocaltime/i.test(check.sql);
  }

  protected computation(table: TableRecord, column: ColumnRecord): Sql {
    return computation(table, column);
  }

  protected constant(value: unknown, storage: Storage): Sql {
    return sql`${value === null ? sql`null` : literal(STORAGES[storage].encode(value))}::${columnType({ storage })}`;
  }

  protected converted(value: Sql, convert: Conversion, _from: Storage, to: Storage): Sql {
    return this.#conversions.lookUp(convert, value, to);
  }

  protected generated(table: TableDiff, _row: Sql, name: Sql): Sql {
    return this.#conversions.lookUp(table, name, columnNamed(table.after, table.after.key[0]!).storage);
  }

  protected label(key: readonly Sql[]): Sql {
    return label(key);
  }
}
