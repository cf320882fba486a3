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

/** Gives `reached` the rows that a deep join leads to from the row of `start`. */
export function walkFrom(
  start: Scope,
  join: Join,
  type: StoredType,
  reached: Scope,
  conditions: Conditions,
): Walk {
  const { statement, dialect } = start;
  const { through, depth } = join.deep!;
  const { link } = join;
  const key = type.key.columns;
  const [name, alias] = [statement.alias("_walk"), statement.alias("reached")];
  const carried = [...new Set([...key, ...join.outer])];
  const slots = (table: Sql, columns: Join["outer"]): Sql =>
    tuple(columns.map((column) => sql`${table}.${slot(carried.indexOf(column))}`));

  // Where no two rows lead to the same one, only the start can be met twice. No record of rows is then needed.
  const isTree = !join.converges;
  const count = isTree ? PLAIN_COUNT : dialect.hops;
  const hopsSoFar = count.asInteger(sql`${name}.hops`);
  const within = (hops: Sql): Sql[] => (depth ? [sql`${hops} < ${dialect.operand(depth, "integer")}`] : []);

  function hop(before: Sql[], from: Sql, hops: Sql, bounds: Sql[]): Sql {
    const row = start.inner(type.name, true);
    const pair = link && start.inner("link", true);
    const tables = [...before, ...(pair ? [tableAs(link.table, pair)] : []), tableAs(type.table, row)];
    const arrival = tuple(row.columns(join.inner));
    const ties = pair
      ? [
          sql`${tuple(pair.columns(link.near))} = ${from}`,
          sql`${arrival} = ${tuple(pair.columns(link.far))}`,
          ...conditions(link.filter, pair),
        ]
      : [sql`${arrival} = ${from}`];
    return selectFrom([...row.columns(carried), hops], tables, [
      ...bounds,
      ...ties,
      ...conditions(through, row),
    ]);
  }

  const first = hop([], tuple(start.columns(join.outer)), count.one, within(sql`0`));
  const goesOn = within(hopsSoFar);
  if (isTree) goesOn.push(sql`${slots(name, key)} <> ${tuple(start.columns(key))}`);
  // Another program's view may repeat a key, and with that a walk that keeps no record.
  if (isTree && dialect.inTime) goesOn.push(sql`(${hopsSoFar} % 16 > 0 or ${dialect.inTime})`);
  const next = hop([name], slots(name, join.outer), count.next(sql`${name}.hops`), goesOn);

  const columns = [...carried.map((_, index) => slot(index)), sql`hops`];
  const rows = recursive(name, columns, lines(first, isTree ? sql`union all` : sql`union`, next));
  return {
    from: sql`from ${block(rows)} as ${alias} cross join ${tableAs(type.table, reached)}`,
    condition: sql`${tuple(reached.columns(key))} = ${slots(alias, key)}`,
    distance: count.asInteger(sql`${alias}.hops`),
  };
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

function recursive(name: Sql, columns: readonly Sql[], body: Sql): Sql {
  return lines(
    sql`with recursive ${name} (${joined(columns)}) as ${block(body)}`,
    sql`select * from ${name}`,
  );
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
