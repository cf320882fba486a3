import type { Column, Field, Key, Rule, StoredType } from "../../schema/model.ts";
import { memoize } from "../base/memoize.ts";
import { NO_BINDINGS } from "./bindings.ts";
import { callersOf } from "./caller.ts";
import { Planning, type Setting } from "./planning.ts";
import { filterAsWritten } from "./visible-rows.ts";

/** What the rules of a type or a field read. */
export interface RuleReach {
  /** The tables that their paths lead to, from the judged row. */
  readonly tables: ReadonlySet<string>;
  /** The columns, those of the judged row included, each under its `columnName`. */
  readonly columns: ReadonlySet<string>;
}

/** A table that some rule's path starts at or leads to, with its key and the columns that rules read. */
export interface ReachedTable {
  readonly name: string;
  readonly key: Pick<Key, "columns" | "locator">;
  readonly columns: readonly Column[];
}

export interface Reaches {
  readonly bySubject: ReadonlyMap<StoredType | Field, RuleReach>;
  readonly tables: ReadonlyMap<string, ReachedTable>;
}

/** A computed column may change with any other of its table. */
export function columnName({ table, name, computed }: Column): string {
  return computed ? anyColumnOf(table) : `${table}\0${name}`;
}

export function anyColumnOf(table: string): string {
  return `${table}\0`;
}

export const reachesOf = memoize(({ api, limits }: Setting): Reaches => {
  const { model } = api;
  const host = callersOf(model, {})(undefined);
  function reachOf(type: StoredType, rules: readonly Rule[]): RuleReach {
    const planning = new Planning({ api, limits, hooks: undefined }, host, NO_BINDINGS);
    const filters = rules.map(
      ({ where }) => where && filterAsWritten(planning, { declared: type, type, hops: 0 }, where),
    );
    return { tables: planning.tables, columns: new Set(columnsIn(filters).map(columnName)) };
  }

  const bySubject = new Map<StoredType | Field, RuleReach>();
  for (const type of model.types.values()) {
    for (const subject of [type, ...type.fields.values()])
      if (subject.rules.length > 0) bySubject.set(subject, reachOf(type, subject.rules));
  }

  const reached = new Set([...bySubject.values()].flatMap(({ tables }) => [...tables]));
  // Whether such a row was visible is judged on its own former values too.
  for (const type of model.types.values()) if (bySubject.get(type)?.tables.size) reached.add(type.table);
  const read = new Set([...bySubject.values()].flatMap(({ columns }) => [...columns]));
  const tables = [...model.types.values()].flatMap(
    ({ table, key, columns, links, deletedAt }): ReachedTable[] => [
      {
        name: table,
        key,
        columns: [
          // A rule is weighed by whether its row is deleted, even one that does not read that column itself.
          ...columns.filter(
            (column) =>
              (!key.moves && key.columns.includes(column)) ||
              column === deletedAt?.column ||
              read.has(columnName(column)),
          ),
          ...(key.locator ? [key.locator] : []),
        ],
      },
      ...links
        .filter(({ through }) => !through)
        .map(({ table: name, sides }) => {
          const pair = sides.flatMap((side) => side.columns);
          return { name, key: { columns: pair }, columns: pair };
        }),
    ],
  );
  return {
    bySubject,
    tables: new Map(tables.filter(({ name }) => reached.has(name)).map((table) => [table.name, table])),
  };
});

/** Every column in a part of a plan. Its stored types are left out, since they lead to the whole model. */
function columnsIn(part: unknown): Column[] {
  if (typeof part !== "object" || part === null) return [];
  if ("kind" in part && part.kind === "stored") return [];
  if ("table" in part && "storage" in part) return [part as Column];
  return Object.values(part).flatMap(columnsIn);
}
