import type { Composite, Direction, StoredField, StoredType } from "../../schema/model.ts";
import { orderMembers, type Measured } from "../api/members.ts";
import { badInput } from "../base/engine-error.ts";
import type { Entries } from "../base/is-object.ts";
import { limitExceeded } from "../base/limits.ts";
import { matchedRows, type Subject } from "./filter.ts";
import { within } from "./join.ts";
import { columnTerm, spelledTerm } from "./logic.ts";
import { truthTerm } from "./matches.ts";
import type { Source, Term } from "./plan.ts";
import { summaryTerm, type SummaryBuilder } from "./summary.ts";
import { relatedSources, type View } from "./view.ts";
import { formOf } from "../../schema/scalars/canonical.ts";

export type Step = readonly [Term, Direction];

/** One item of `order`, such as `{ author: { name: ASC } }`. */
export function orderStep(view: View, subject: Subject, item: unknown): Step {
  const [name, value] = onlyEntry(item, subject.declared);
  // Only a system operation can have named a member that the API leaves out.
  const member = orderMembers(subject.declared).get(name) ?? orderMembers(subject.declared, true).get(name)!;
  if (member.kind === "matches")
    return [truthTerm(matchedRows(view, subject, member.field)), value as Direction];
  const field = subject.type.fields.get(member.field.name) as StoredField;
  view.mustRead(field);

  if (field.kind === "value") {
    const column = within(subject.base, field.column);
    if (field.type.kind !== "embedded") return [columnTerm(column), value as Direction];
    return orderStep(
      view,
      { declared: field.type, type: field.type, base: column, hops: subject.hops },
      value,
    );
  }

  const sources = relatedSources(view, field, subject.base, member.kind === "aggregate" && member.deep);
  if (member.kind === "field") return relatedStep(view, sources[0]!, value, subject.hops);

  let direction!: Direction;
  const term = summaryTerm({ sources, directions: [] }, (summary) => {
    const step = measureStep(view, summary, value, field.target);
    direction = step[1];
    return step[0];
  });
  return [term, direction];
}

/** An order by a field of the one row that a source gives. */
export function relatedStep(view: View, source: Source, item: unknown, hops: number): Step {
  const { limits } = view;
  if (hops >= limits.maxDepth) throw limitExceeded(limits, "maxDepth");
  const [term, direction] = orderStep(
    view,
    { declared: source.type, type: source.type, hops: hops + 1 },
    item,
  );
  return [{ kind: "related", source, term, storage: term.storage, nullable: true }, direction];
}

/** An order such as `{ count: DESC }` or `{ sum: { rank: ASC } }`. */
export function measureStep(view: View, summary: SummaryBuilder, item: unknown, type: Composite): Step {
  const [aggregation, value] = onlyEntry(item, type);
  if (aggregation === "count") return [summary.count(), value as Direction];
  const [name, direction] = onlyEntry(value, type);
  return [summary.measure(aggregation as Measured, name, view.mustRead), direction as Direction];
}

/** The key, ascending, as far as the order does not hold it already. */
export function tieBreakers(type: StoredType, steps: readonly Step[]): Step[] {
  const used = steps.map(([term]) => term.kind === "column" && term.column);
  const { columns } = type.key;
  return [
    ...columns.filter((column) => !used.includes(column)).map(columnTerm),
    ...columns.filter(formOf).map(spelledTerm),
    ...(type.key.tieBreak ? [columnTerm(type.key.tieBreak)] : []),
  ].map((term) => [term, "ASC"]);
}

export function onlyEntry(item: unknown, type: Composite): [string, unknown] {
  const entries = Object.entries(item as Entries).filter(([, value]) => value !== null);
  if (entries.length === 1) return entries[0]!;
  throw badInput(
    `Each item of an order of ${type.name} takes exactly one field. Write [{ a: ASC }, { b: DESC }], not { a: ASC, b: DESC }.`,
  );
}
