import type { Storage } from "../../../schema/model.ts";
import type { Dialect } from "../../sql/dialect.ts";
import { identifier, joined, nothing, sql, tuple, type Sql } from "../../sql/sql.ts";
import type { Conversion } from "./conversion.ts";
import type { ColumnDiff, Diff, Source, TableDiff } from "./diff.ts";
import type { Pairs } from "./match-relations.ts";
import type { CheckRecord, ColumnRecord, TableRecord } from "./record.ts";

/** The column of `NewRows.all()` that names each row by its old key. */
export const ROW = identifier("#row");

/**
 * The rows of the new tables, as queries over the old ones. They are first searched for obstacles, which writes
 * nothing, and then inserted.
 */
export abstract class NewRows {
  readonly dialect: Dialect;
  readonly #tables: ReadonlyMap<string, TableDiff>;
  readonly #oldTables: ReadonlyMap<string, TableRecord>;
  readonly #old: (table: string) => Sql;
  #aliases = 0;

  /** `old` gives an old table with its columns under their old names, wherever it is by now. */
  constructor(diff: Diff, dialect: Dialect, old: (table: string) => Sql = dialect.table) {
    this.dialect = dialect;
    this.#tables = new Map(diff.tables.map((table) => [table.after.name, table]));
    this.#oldTables = new Map(diff.before.tables.map((table) => [table.name, table]));
    this.#old = old;
  }

  /** A check's condition, on a row of `all()`. */
  abstract check(table: TableRecord, check: CheckRecord): Sql;
  /** Whether a row that has passed a check will always pass it, as it need not if the check reads the clock. */
  abstract isLasting(check: CheckRecord): boolean;
  protected abstract computation(table: TableRecord, column: ColumnRecord): Sql;
  /** A value as the API spells it, or null. */
  protected abstract constant(value: unknown, storage: Storage): Sql;
  protected abstract converted(value: Sql, convert: Conversion, from: Storage, to: Storage): Sql;
  /** The key of an old row that had none. `label` names the row. */
  protected abstract generated(table: TableDiff, row: Sql, label: Sql): Sql;
  /** A key as text, for messages. */
  protected abstract label(key: readonly Sql[]): Sql;

  /** The columns that are not computed, and after them any columns of the old table that are to be carried along. */
  stored(table: TableDiff, carried: readonly string[] = []): Sql {
    const row = this.#alias();
    const values = storedColumns(table).map(
      (column) => sql`${this.value(table, column, row)} as ${this.dialect.name(column.after.name)}`,
    );
    const all = [sql`${this.#label(table, row)} as ${ROW}`, ...values, ...this.#columnsAt(row, carried)];
    const kept = table.rekeyed ? sql` where not ${this.isOrphan(table, row)}` : nothing;
    if (table.before)
      return sql`(select ${joined(all)} from ${this.#old(table.before.name)} as ${row}${kept})`;
    if (table.pairs) return sql`(select ${joined(all)} from ${this.pairs(table.pairs)} as ${row})`;
    return sql`(select ${joined(all)} where false)`;
  }

  /** Whether an old revision is that of a deleted row, whose key has no new form or would become another row's. */
  isOrphan(table: TableDiff, row: Sql): Sql {
    const owner = [...this.#tables.values()].find(({ after }) => after.type?.name === table.after.historyOf)!;
    const newKey = table.columns
      .filter(({ after }) => !after.field)
      .map((column) => this.value(table, column, row));
    const oldKey = this.#columnsAt(
      row,
      table.before!.columns.flatMap(({ name, field }) => (field ? [] : [name])),
    );
    const keysOf = ({ key }: TableRecord, rows: Sql): Sql =>
      sql`(select ${joined(key.map(this.dialect.name))} from ${rows} as ${this.#alias()})`;
    const isGone = sql`${tuple(oldKey)} not in ${keysOf(owner.before!, this.#old(owner.before!.name))}`;
    return sql`(${isGone} and (${tuple(newKey)} not in ${keysOf(owner.after, this.stored(owner))} and ${joined(
      newKey.map((part) => sql`${part} is not null`),
      sql` and `,
    )}) is not true)`;
  }

  /** Every column of a new table. */
  all(name: string): Sql {
    const table = this.#tables.get(name)!;
    return inOrderOfNeed(table.after.columns.filter(({ computed }) => computed)).reduce((rows, column) => {
      const value = this.computation(table.after, column);
      return sql`(select *, ${value} as ${this.dialect.name(column.name)} from ${rows} as ${this.dialect.name(name)})`;
    }, this.stored(table));
  }

  /** The pairs of an old relation, under the names of their columns. */
  pairs({ relation, sides }: Pairs): Sql {
    const names = [...new Set(sides.flatMap(({ columns }) => columns))].map(this.dialect.name);
    const { deletedAt } = this.#oldTables.get(relation.table)!;
    const present = names.map((name) => sql`${name} is not null`);
    // A type of links may hold a pair twice, or one that is deleted.
    const through = relation.kind === "through";
    if (through && deletedAt) present.push(sql`${this.dialect.name(deletedAt)} is null`);
    return sql`(select ${through ? sql`distinct ` : nothing}${joined(names)} from ${this.#old(relation.table)} where ${joined(present, sql` and `)})`;
  }

  /** A column's new value, from the old row that has this alias. */
  value(table: TableDiff, { after, source, fill }: ColumnDiff, row: Sql): Sql {
    const value = source && this.#fromSource(table, after, source, row);
    if (fill === undefined) return value ?? this.constant(null, after.storage);
    return value
      ? sql`coalesce(${value}, ${this.constant(fill, after.storage)})`
      : this.constant(fill, after.storage);
  }

  #fromSource(table: TableDiff, after: ColumnRecord, source: Source, row: Sql): Sql {
    switch (source.kind) {
      case "column": {
        const { column, convert } = source;
        const value = sql`${row}.${this.dialect.name(column.name)}`;
        return convert ? this.converted(value, convert, column.storage, after.storage) : value;
      }
      case "generated":
        return this.generated(table, row, this.#label(table, row));
      case "key":
        return this.#newKey(source.table, source.part, this.#columnsAt(row, source.columns));
      case "partner":
        return this.#partnerKey(table, source, row);
    }
  }

  /** A column of the new key of the row that has this old key. */
  #newKey(name: string, part: number, oldKey: readonly Sql[]): Sql {
    const [table, row] = [this.#tables.get(name)!, this.#alias()];
    const column = table.columns.find(({ after }) => after.name === table.after.key[part])!;
    return sql`(select ${this.value(table, column, row)} from ${this.#old(table.before!.name)} as ${row}
      where ${tuple(this.#columnsAt(row, table.before!.key))} = ${tuple(oldKey)})`;
  }

  #partnerKey(table: TableDiff, source: Extract<Source, { kind: "partner" }>, row: Sql): Sql {
    const [pair, rival] = [this.#alias(), this.#alias()];
    const [near, far] = source.pairs.sides;
    const at = (alias: Sql, { columns }: typeof near): Sql => tuple(this.#columnsAt(alias, columns));
    const conditions = [sql`${at(pair, near)} = ${tuple(this.#columnsAt(row, table.before!.key))}`];
    if (source.exclusive) {
      // A soft-deleted row holds no unique value, so it neither loses its partner nor takes a live row's.
      const live = [pair, rival].flatMap((alias) => this.#isLive(table, at(alias, near)));
      const bothLive = live.length > 0 ? sql` and ${joined(live, sql` and `)}` : nothing;
      conditions.push(sql`not exists (select 1 from ${this.pairs(source.pairs)} as ${rival}
        where ${at(rival, far)} = ${at(pair, far)} and ${at(rival, near)} < ${at(pair, near)}${bothLive})`);
    }
    const key = this.#columnsAt(pair, far.columns);
    const liveFirst = this.#isLive(this.#tables.get(source.table)!, tuple(key)).map(
      (live) => sql`${live} desc`,
    );
    return sql`(select ${this.#newKey(source.table, source.part, key)} from ${this.pairs(source.pairs)} as ${pair}
      where ${joined(conditions, sql` and `)} order by ${joined([...liveFirst, ...key])} limit 1)`;
  }

  /** The condition that the row with this old key is not soft-deleted, or none where no row can be. */
  #isLive({ before, after }: TableDiff, key: Sql): Sql[] {
    if (!before?.deletedAt || !after.deletedAt) return [];
    const row = this.#alias();
    const [deletedAt] = this.#columnsAt(row, [before.deletedAt]);
    return [
      sql`(${key} in (select ${joined(this.#columnsAt(row, before.key))} from ${this.#old(before.name)} as ${row} where ${deletedAt!} is null))`,
    ];
  }

  #label({ before, pairs }: TableDiff, row: Sql): Sql {
    return this.label(
      this.#columnsAt(row, before?.key ?? pairs?.sides.flatMap(({ columns }) => columns) ?? []),
    );
  }

  #columnsAt(row: Sql, names: readonly string[]): Sql[] {
    return names.map((name) => sql`${row}.${this.dialect.name(name)}`);
  }

  #alias(): Sql {
    return identifier(`#${++this.#aliases}`);
  }
}

export function storedColumns({ columns }: TableDiff): ColumnDiff[] {
  return columns.filter(({ after }) => !after.computed);
}

/** Computed columns, each after those that it reads. */
function inOrderOfNeed(columns: readonly ColumnRecord[]): ColumnRecord[] {
  const ordered: ColumnRecord[] = [];
  const seen = new Set<ColumnRecord>();
  function visit(column: ColumnRecord): void {
    if (seen.has(column)) return;
    seen.add(column);
    const text = column.computed!.sql.replace(/'[^']*'/g, "").toLowerCase();
    const words = new Set(text.match(/"[^"]*"|\w+\b(?!\s*\()/g)?.map((word) => word.replaceAll('"', "")));
    columns.filter(({ name }) => words.has(name.toLowerCase())).forEach(visit);
    ordered.push(column);
  }
  columns.forEach(visit);
  return ordered;
}
