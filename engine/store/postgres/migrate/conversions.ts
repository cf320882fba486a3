import type { Storage } from "../../../../schema/model.ts";
import type { Conversion } from "../../migrate/conversion.ts";
import type { ColumnDiff, Diff, TableDiff } from "../../migrate/diff.ts";
import { counted, fieldTitle, loss, NAMED_ROWS, violation, type Obstacle } from "../../migrate/obstacles.ts";
import type { ColumnRecord } from "../../migrate/record.ts";
import type { Session } from "../../session.ts";
import { nameOf } from "../dialect/names.ts";
import { arrayOf, STORAGES } from "../dialect/storages.ts";
import { identifier, joined, literal, sql, trusted, type Sql } from "../../../sql/sql.ts";
import { uuidV7 } from "../../../base/uuid.ts";

const PAGE = 2000;

/**
 * A statement cannot call the engine's conversions. So each is run beforehand, a page of distinct values at a
 * time, into a temporary table from the old value's text to the new one's. New keys are kept the same way.
 */
export class Conversions {
  readonly obstacles: Obstacle[] = [];
  readonly #session: Session;
  readonly #tables = new Map<Conversion | TableDiff, Sql>();
  readonly #changing = new Set<Conversion>();

  constructor(session: Session) {
    this.#session = session;
  }

  async survey(diff: Diff): Promise<void> {
    for (const table of diff.tables) {
      const old = table.before?.name ?? table.pairs?.relation.table;
      if (old === undefined) continue;
      const key = table.before?.key ?? table.pairs!.sides.flatMap(({ columns }) => columns);
      const rows = { from: nameOf(old), label: label(key.map(nameOf)), order: joined(key.map(nameOf)) };
      for (const { after, source } of table.columns) {
        if (source?.kind === "generated") await this.#makeKeys(table, rows);
        if (source?.kind === "column" && source.convert) {
          const title = fieldTitle(diff.after, table.after, [after.name]);
          await this.#convert(source.convert, source.column, after.storage, rows, title);
        }
      }
    }
  }

  /** Whether a column's type or any of its values changes. */
  changes({ after, source }: ColumnDiff): boolean {
    if (source?.kind !== "column") return false;
    return (
      source.column.storage !== after.storage ||
      (source.convert !== undefined && this.#changing.has(source.convert))
    );
  }

  /** The new value for an old one, or the new key for a row's label. */
  lookUp(subject: Conversion | TableDiff, old: Sql, storage: Storage): Sql {
    const table = this.#tables.get(subject);
    const text = table ? sql`(select "#new" from ${table} where "#old" = ${old}::text)` : sql`null`;
    return sql`${text}::${trusted(STORAGES[storage].declared)}`;
  }

  async #convert(
    convert: Conversion,
    column: ColumnRecord,
    to: Storage,
    rows: OldRows,
    title: string,
  ): Promise<void> {
    const value = nameOf(column.name);
    const failures = { count: 0, keys: [] as string[], cause: "" };
    const losses = new Map<string, number>();
    const distinct = sql`
      select ${value}::text, min(${STORAGES[column.storage].json(value)}), count(*),
        to_json((array_agg(${rows.label} order by ${rows.order}))[1:${literal(NAMED_ROWS)}])::text
      from ${rows.from} where ${value} is not null group by 1 order by min(${rows.label})`;

    await this.#map(convert, distinct, ([, json, count, keys]) => {
      const lost = new Set<string>();
      try {
        const old: unknown = JSON.parse(json as string);
        const result = old === null ? null : convert(old, (part) => lost.add(part));
        for (const part of lost) losses.set(part, (losses.get(part) ?? 0) + (count as number));
        if (JSON.stringify(result) !== JSON.stringify(old)) this.#changing.add(convert);
        return result === null ? null : STORAGES[to].encode(result);
      } catch (error) {
        failures.count += count as number;
        failures.keys = [...failures.keys, ...(JSON.parse(keys as string) as string[])].slice(0, NAMED_ROWS);
        failures.cause ||= (error as Error).message;
        return null;
      }
    });

    if (failures.count > 0)
      this.obstacles.push(violation(`${title} cannot hold the value of`, failures, failures.cause));
    for (const [part, count] of losses)
      this.obstacles.push(loss(`${title} would lose ${part} in ${counted(count, "row")}.`));
  }

  #makeKeys(table: TableDiff, { from, label: name, order }: OldRows): Promise<void> {
    let count = 0;
    const labels = sql`select ${name} from ${from} group by ${order} order by ${order}`;
    return this.#map(table, labels, () =>
      table.after.generated === "increment" ? String(++count) : uuidV7(),
    );
  }

  /** Keeps, under the first column of each row of a query, what a function makes of that row. */
  async #map(
    subject: Conversion | TableDiff,
    query: Sql,
    make: (row: unknown[]) => string | null,
  ): Promise<void> {
    const name = `_sdlite_conversion_${this.#tables.size}`;
    const [table, cursor] = [sql`pg_temp.${identifier(name)}`, identifier(name)];
    await this.#session.run(sql`create table ${table} ("#old" text collate "C", "#new" text) on commit drop`);
    await this.#session.run(sql`declare ${cursor} no scroll cursor for ${query}`);
    for (let more = true; more;) {
      const rows = await this.#session.rows(sql`fetch ${literal(PAGE)} from ${cursor}`);
      const columns = [rows.map(([old]) => old), rows.map(make)].map((texts) =>
        arrayOf(() => texts, STORAGES.text),
      );
      await this.#session.run(sql`insert into ${table} select * from unnest(${joined(columns)})`);
      more = rows.length === PAGE;
    }
    await this.#session.run(sql`close ${cursor}`);
    // Unlike a B-tree, a hash index takes values of any length.
    await this.#session.run(sql`create index on ${table} using hash ("#old")`);
    this.#tables.set(subject, table);
  }
}

interface OldRows {
  readonly from: Sql;
  readonly label: Sql;
  readonly order: Sql;
}

/** A key as text, for messages: a number bare, and anything else in quotes. */
export function label(key: readonly Sql[]): Sql {
  const parts = key.map(
    (value) =>
      sql`case when json_typeof(to_json(${value})) = 'number' then ${value}::text else quote_literal(${value}::text) end`,
  );
  return key.length === 0 ? sql`null::text` : sql`(${joined(parts, sql` || ', ' || `)})`;
}
