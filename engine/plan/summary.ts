import type { Column, Storage, ValueField } from "../../schema/model.ts";
import { measureScalar } from "../api/measures.ts";
import type { Measured } from "../api/members.ts";
import { columnTerm } from "./logic.ts";
import type { Measure, Rows, Summary, Term } from "./plan.ts";

/** Collects the keys and measures that a selection asks of some rows. */
export class SummaryBuilder implements Summary {
  readonly rows: Rows;
  readonly keys: Summary["keys"][number][] = [];
  readonly measures: Measure[] = [];

  constructor(rows: Rows) {
    // The order decides only which rows a limit keeps.
    const sliced = rows.limit ?? rows.offset;
    this.rows = sliced
      ? rows
      : { sources: rows.sources.map((source) => ({ ...source, order: [] })), directions: [] };
  }

  /** `of` has a term for each source. */
  key(of: readonly Term[]): Column {
    const as = summaryColumn(
      `key ${this.keys.length}`,
      of[0]!.storage,
      of.every(({ nullable }) => !nullable),
    );
    this.keys.push({ as, of });
    return as;
  }

  count(): Term {
    return this.#measure({ as: summaryColumn("count", "integer", true), aggregation: "count", of: [] });
  }

  /** `mustRead` is told of the field as each source has it. */
  measure(aggregation: Measured, name: string, mustRead: (field: ValueField) => void): Term {
    const fields = this.rows.sources.map(({ type }) => type.fields.get(name) as ValueField);
    fields.forEach(mustRead);
    const as = summaryColumn(
      `${aggregation} ${name}`,
      measureScalar(aggregation, fields[0]!).storage,
      aggregation === "sum",
    );
    return this.#measure({ as, aggregation, of: fields.map(({ column }) => columnTerm(column)) });
  }

  #measure(measure: Measure): Term {
    if (!this.measures.some(({ as }) => as.name === measure.as.name)) this.measures.push(measure);
    return columnTerm(measure.as);
  }
}

/** One measure of some rows, as a value of the row around them. */
export function summaryTerm(rows: Rows, measure: (summary: SummaryBuilder) => Term): Term {
  const summary = new SummaryBuilder(rows);
  const { storage, nullable } = measure(summary);
  return { kind: "summary", summary, storage, nullable };
}

export function countTerm(rows: Rows): Term {
  return summaryTerm(rows, (summary) => summary.count());
}

function summaryColumn(name: string, storage: Storage, required: boolean): Column {
  return { table: "", name, storage, required };
}
