import type { Scalar, ValueField } from "../../schema/model.ts";
import { builtInScalars } from "../../schema/scalars/built-in.ts";
import { measureScalar } from "../api/measures.ts";
import type { Measured } from "../api/members.ts";
import { badInput } from "../base/engine-error.ts";
import type { Entries } from "../base/is-object.ts";
import { and, not, or } from "./logic.ts";
import { valueTests } from "./operators.ts";
import type { Filter, Output, Term } from "./plan.ts";
import type { Planning } from "./planning.ts";
import { callerView } from "./visible-rows.ts";
import { orderedRows, type Origin } from "./rows.ts";
import { selectObject, type SelectedField, type Slot } from "./slot.ts";
import { SummaryBuilder } from "./summary.ts";

export function planAggregate(planning: Planning, origin: Origin, args: Entries, slot: Slot): Output {
  const summary = new SummaryBuilder(orderedRows(planning, origin, args));
  return {
    kind: "summary",
    summary,
    output: selectObject(planning, slot, (field) => selectMeasure(planning, summary, field)),
  };
}

/** `count`, or one of `sum`, `avg`, `min` and `max` with the fields selected in it. */
export function selectMeasure(
  planning: Planning,
  summary: SummaryBuilder,
  { name, slot }: SelectedField,
): Output {
  if (name === "count") return { kind: "value", term: summary.count() };
  const { mustRead } = callerView(planning);
  return selectObject(planning, slot, (field) => ({
    kind: "value",
    term: summary.measure(name as Measured, field.name, mustRead),
  }));
}

/** The filter for `having`. */
export function measureFilter(planning: Planning, summary: SummaryBuilder, having: unknown): Filter {
  const { mustRead, operands } = callerView(planning);
  const { type } = summary.rows.sources[0]!;
  const tests = (term: Term, operators: unknown, scalar: Scalar, name: string): Filter =>
    valueTests(term, operators as Entries, {
      subject: `the ${name} of ${type.name}`,
      type: scalar,
      operands,
    });

  return and(
    entriesOf(having ?? {}).map(([name, value]) => {
      if (name === "not") return not(measureFilter(planning, summary, value));
      if (name === "and" || name === "or") {
        return (name === "and" ? and : or)(
          (value as unknown[]).map((part) => measureFilter(planning, summary, part)),
        );
      }
      if (name === "count") return tests(summary.count(), value, builtInScalars.Int, name);
      return and(
        entriesOf(value).map(([field, operators]) => {
          const scalar = measureScalar(name as Measured, type.fields.get(field) as ValueField);
          return tests(
            summary.measure(name as Measured, field, mustRead),
            operators,
            scalar,
            `${name} of ${field}`,
          );
        }),
      );
    }),
  );
}

function entriesOf(value: unknown): [string, unknown][] {
  const entries = Object.entries(value as Entries);
  const empty = entries.find(([, entry]) => entry === null);
  if (empty) throw badInput(`\`having\` gives null for \`${empty[0]}\`. Leave it out instead.`);
  return entries;
}
