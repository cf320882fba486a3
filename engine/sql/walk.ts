import type { StoredType } from "../../schema/model.ts";
import type { HopCount } from "./dialect.ts";
import type { Filter, Join } from "../plan/plan.ts";
import type { Scope } from "./scope.ts";
import { block, joined, lines, sql, trusted, tuple, type Sql } from "./sql.ts";

// Deep joins, as recursive queries. Each visits a row once. `cross join` keeps SQLite to the order written.

/** Gives a filter's conditions. Filters hold deep joins, so passing this in keeps the imports one-way. */
type Conditions = (filter: Filter, scope: Scope) => Sql[];

export interface Walk {
  /** A `from` clause, and the condition that goes with it. */
  readonly from: Sql;
  readonly condition: Sql;
  readonly distance: Sql;
}

const PLAIN_COUNT: HopCount = {
  one: sql`1`,
  next: (count) => sql`${count} + 1`,
  asInteger: (count) => count,
};

/**
 * How a walk ends on a loop. In a `tree` no two rows lead to the same one, so only the start can be met twice. On a
 * `path` each row leads to one other, and Brent's method finds a loop with one mark, which moves up after 1, 2, 4… hops.
 * Only a `graph` needs a record of the rows met, which costs about as much as the walk.
 */
function shapeOf({ converges, fansOut }: Join): "tree" | "path" | "graph" {
  if (!converges) return "tree";
  return fansOut ? "graph" : "path";
}

/** Gives `reached` the rows that a deep join leads to from the row of `start`. */
export function walkFrom(
  start: Scope,
  join: Join,
  type: StoredType,
  reached: Scope,
  conditions: Conditions,
): Walk {
  const { statement, dialect } = start;
  const { depth } = join.deep!;
  const key = type.key.columns;
  const [name, alias] = [statement.alias("_walk"), statement.alias("reached")];
  const carried = [...new Set([...key, ...join.outer])];
  const slotsOf = (columns: Join["outer"]): Sql[] => columns.map((column) => slot(carried.indexOf(column)));
  const within = (table: Sql, names: readonly Sql[]): Sql =>
    tuple(names.map((each) => sql`${table}.${each}`));

  const shape = shapeOf(join);
  const count = shape === "graph" ? dialect.hops : PLAIN_COUNT;
  const hops = count.asInteger(sql`${name}.hops`);
  const marks = shape === "path" ? key.map((_, index) => slot(carried.length + index)) : [];
  const isShort = (taken: Sql): Sql[] =>
    depth ? [sql`${taken} < ${dialect.operand(depth, "integer")}`] : [];

  function firstHop(): Sql {
    const { row, tables, ties } = hop(join, type, tuple(start.columns(join.outer)), start, conditions);
    const marked = marks.map((_, index) => row.column(key[index]!));
    return selectFrom([...row.columns(carried), ...marked, count.one], tables, [...isShort(sql`0`), ...ties]);
  }

  function nextHop(): Sql {
    const { row, tables, ties } = hop(join, type, within(name, slotsOf(join.outer)), start, conditions);
    const bounds = isShort(hops);
    if (shape === "tree") bounds.push(sql`${within(name, slotsOf(key))} <> ${tuple(start.columns(key))}`);
    if (shape === "path") bounds.push(sql`${tuple(row.columns(key))} <> ${within(name, marks)}`);
    // Another program's view may repeat a key, and with that a walk that keeps no record.
    if (shape !== "graph" && dialect.inTime) bounds.push(sql`(${hops} % 16 > 0 or ${dialect.inTime})`);
    const marked = marks.map(
      (mark, index) =>
        sql`case when ${hops} & (${hops} + 1) = 0 then ${row.column(key[index]!)} else ${name}.${mark} end`,
    );
    return selectFrom(
      [...row.columns(carried), ...marked, count.next(sql`${name}.hops`)],
      [name, ...tables],
      [...bounds, ...ties],
    );
  }

  const body = lines(firstHop(), shape === "graph" ? sql`union` : sql`union all`, nextHop());
  // A path goes round its loop for a while before the mark is met.
  const keys = joined(slotsOf(key));
  const once =
    shape === "path" ? sql`select ${keys}, min(hops) as hops from ${name} group by ${keys}` : undefined;
  const rows = recursive(name, [...slotsOf(carried), ...marks, sql`hops`], body, once);
  return {
    from: sql`from ${block(rows)} as ${alias} cross join ${tableAs(type.table, reached)}`,
    condition: sql`${tuple(reached.columns(key))} = ${within(alias, slotsOf(key))}`,
    distance: count.asInteger(sql`${alias}.hops`),
  };
}

/** The tables and conditions of one hop, from the values `from` to the row of `row`. */
function hop(
  { inner, link, deep }: Join,
  type: StoredType,
  from: Sql,
  outer: Scope,
  conditions: Conditions,
): { row: Scope; tables: Sql[]; ties: Sql[] } {
  const row = outer.inner(type.name, true);
  const arrival = tuple(row.columns(inner));
  const passable = conditions(deep!.through, row);
  if (!link)
    return { row, tables: [tableAs(type.table, row)], ties: [sql`${arrival} = ${from}`, ...passable] };

  const pair = outer.inner("link", true);
  const ties = [
    sql`${tuple(pair.columns(link.near))} = ${from}`,
    sql`${arrival} = ${tuple(pair.columns(link.far))}`,
    ...conditions(link.filter, pair),
    ...passable,
  ];
  return { row, tables: [tableAs(link.table, pair), tableAs(type.table, row)], ties };
}

/**
 * Widens `adjacent`, the values of the join's outer columns that lead to a match in one hop, to those that do in any
 * number. It goes back from the matches, so its cost is linear however many rows are then tested.
 */
export function walkBack(
  adjacent: Sql,
  outer: Scope,
  join: Join,
  type: StoredType,
  conditions: Conditions,
): Sql {
  const { link } = join;
  const name = outer.statement.alias("_walk");
  const columns = join.outer.map((_, index) => slot(index));
  const row = outer.inner(type.name, true);
  const pair = link && outer.inner("link", true);

  const tables = [name, tableAs(type.table, row), ...(pair ? [tableAs(link.table, pair)] : [])];
  const previous = selectFrom(pair ? pair.columns(link.near) : row.columns(join.inner), tables, [
    sql`${tuple(row.columns(join.outer))} = ${tuple(columns.map((column) => sql`${name}.${column}`))}`,
    ...conditions(join.deep!.through, row),
    ...(pair
      ? [
          sql`${tuple(pair.columns(link.far))} = ${tuple(row.columns(join.inner))}`,
          ...conditions(link.filter, pair),
        ]
      : []),
  ]);
  return recursive(name, columns, lines(adjacent, sql`union`, previous));
}

function recursive(
  name: Sql,
  columns: readonly Sql[],
  body: Sql,
  result: Sql = sql`select * from ${name}`,
): Sql {
  return lines(sql`with recursive ${name} (${joined(columns)}) as ${block(body)}`, result);
}

function selectFrom(values: readonly Sql[], tables: readonly Sql[], conditions: readonly Sql[]): Sql {
  return lines(
    sql`select ${joined(values)} from ${joined(tables, sql` cross join `)}`,
    sql`where ${joined(conditions, sql` and `)}`,
  );
}

function tableAs(table: string, { dialect, alias }: Scope): Sql {
  return sql`${dialect.table(table)} as ${alias}`;
}

function slot(index: number): Sql {
  return trusted(`v${index}`);
}
