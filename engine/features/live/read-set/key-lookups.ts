import type { Column } from "../../../../schema/model.ts";
import { given, type Operand } from "../../../plan/bindings.ts";
import { and } from "../../../plan/logic.ts";
import { valuesOf } from "../../../plan/outputs.ts";
import type { Filter, Rows } from "../../../plan/plan.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { selectWhere } from "../../../sql/select-where.ts";
import { selectOutput } from "../../../sql/select.ts";
import { block, sql, type Sql } from "../../../sql/sql.ts";

/** Past so many rows, or so many look-ups for one plan, a relation is followed by its filter alone. */
export const MAX_KEYS = 1000;
const MAX_LOOKUPS = 24;

export type Tuples = readonly (readonly unknown[])[];

/** Values of some columns, once the look-ups have run. Undefined where there were too many. */
export type Keys = Operand<Tuples | undefined>;

/** The rows whose columns hold one of some keys. */
export interface Keyed {
  readonly columns: readonly Column[];
  readonly keys: Keys;
}

/** A statement that gives keys as JSON. It takes the results of those before it as its given values. */
export interface Lookup {
  readonly statement: Sql;
  /** The keys that it starts from, without which it cannot run. */
  readonly from?: Keys | undefined;
}

/** The statements that find the keys which a plan meets, in the order in which they must run. */
export class KeyLookups {
  readonly list: Lookup[] = [];
  readonly #dialect: Dialect;

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
  }

  /**
   * The values of the columns, in the rows that match. With `few`, those are found by an index. Repeats are kept,
   * since a search for so many distinct values may scan a table of which the query itself reads one page.
   */
  matching(
    table: string,
    columns: readonly Column[],
    { filter, from, few }: { filter: Filter; from: Keyed | undefined; few: boolean },
  ): Keys | undefined {
    const dialect = this.#dialect;
    const among: Filter[] = from
      ? [{ kind: "among", columns: from.columns, tuples: from.keys as Operand<Tuples> }]
      : [];
    const all = and([...among, filter]);
    const options = { strategy: few ? "probe" : "set", distinct: false } as const;
    const rows = selectWhere(dialect, table, all, valuesOf(columns), MAX_KEYS + 1, options);
    const list = dialect.concat([sql`'['`, dialect.commaSeparated(sql`item`), sql`']'`]);
    return this.#add({ statement: sql`select ${list} from ${block(rows)} as tuples`, from: from?.keys });
  }

  /** The values of the columns in a page of rows, at the root of a plan. */
  inPage(rows: Rows, columns: readonly Column[]): Keys | undefined {
    return this.#add({
      statement: selectOutput(this.#dialect, { kind: "list", rows, outputs: [valuesOf(columns)] }),
    });
  }

  #add(lookup: Lookup): Keys | undefined {
    return this.list.length < MAX_LOOKUPS ? given(this.list.push(lookup) - 1) : undefined;
  }
}
