import type { Column, Composite, RelationField, StoredField, ValueField } from "../../schema/model.ts";
import { typeKeyOf } from "../api/members.ts";
import { badInput } from "../base/engine-error.ts";
import type { Entries } from "../base/is-object.ts";
import { timeZone } from "../base/time-zone.ts";
import type { Operand } from "./bindings.ts";
import { operandOf } from "./late-values.ts";
import { ALWAYS, columnTerm } from "./logic.ts";
import { typeNameTerm } from "./outputs.ts";
import type { Period, Source, Term } from "./plan.ts";
import type { Planning } from "./planning.ts";
import type { SummaryBuilder } from "./summary.ts";
import { relatedSources } from "./view.ts";
import { callerView } from "./visible-rows.ts";

/** A field that rows are grouped by: its columns among the groups, and for a relation, the row that they name. */
export interface GroupKey {
  readonly columns: readonly Column[];
  readonly source?: Source;
}

/** Adds the keys that `by` names to a summary. */
export function groupKeys(
  planning: Planning,
  type: Composite,
  summary: SummaryBuilder,
  args: Entries,
): Map<string, GroupKey> {
  const types = summary.rows.sources.map((source) => source.type);
  const zone = zoneOperand(planning, args.timeZone);

  function keyOf(name: string, period: Period | "VALUE"): GroupKey {
    if (name === typeKeyOf(type)) return { columns: [summary.key(types.map(typeNameTerm))] };
    const fields = types.map((each) => each.fields.get(name) as StoredField);
    fields.forEach((field) => callerView(planning).mustRead(field));
    if (fields[0]!.kind === "relation") return relationKey(planning, fields as RelationField[], summary);
    return { columns: [summary.key((fields as ValueField[]).map((field) => valueKey(field, period, zone)))] };
  }

  const keys = new Map<string, GroupKey>();
  for (const [name, period] of (args.by as Entries[]).flatMap((item) => Object.entries(item))) {
    if (period === null) continue;
    if (keys.has(name)) throw badInput(`\`by\` names ${type.name}.${name} twice. Group by each field once.`);
    keys.set(name, keyOf(name, period as Period | "VALUE"));
  }
  if (keys.size === 0)
    throw badInput(
      `\`by\` needs at least one field of ${type.name}. For totals over all rows, use an aggregate.`,
    );
  return keys;
}

/** A `LocalDate` is a day on the calendar, and so the same in every zone. */
function valueKey({ column }: ValueField, period: Period | "VALUE", zone: Operand<string> | undefined): Term {
  const term = columnTerm(column);
  if (period === "VALUE") return term;
  const { storage, nullable } = term;
  return {
    kind: "period",
    term,
    period,
    storage,
    nullable,
    timeZone: storage === "datetime" ? zone : undefined,
  };
}

function zoneOperand(planning: Planning, argument: unknown): Operand<string> | undefined {
  if (argument === null || argument === undefined) return undefined;
  const given = operandOf<string>(argument);
  const name: Operand<string> = (bindings) => {
    const zone = timeZone(given(bindings));
    if (zone) return zone.name;
    throw badInput(
      `\`timeZone\` is ${JSON.stringify(given(bindings))}, which is no time zone. Give a name such as "Europe/Paris", or an offset such as "+05:30".`,
    );
  };
  return planning.assume((bindings) => name(bindings) === "UTC") ? undefined : name;
}

/** Rows that point at a row which the caller cannot see are grouped with those that point at none. */
function relationKey(
  planning: Planning,
  fields: readonly RelationField[],
  summary: SummaryBuilder,
): GroupKey {
  const sources = fields.map((field) => relatedSources(callerView(planning), field)[0]!);
  const { columns: key } = sources[0]!.type.key;
  const columns = key.map((column, at) =>
    summary.key(
      sources.map((source, index): Term => {
        const end = fields[index]!.ends[0]!;
        return end.kind === "holds" && end.relation.constrained && source.filter === ALWAYS
          ? columnTerm(end.relation.columns[at]!)
          : { kind: "related", source, term: columnTerm(column), storage: column.storage, nullable: true };
      }),
    ),
  );
  return {
    columns,
    source: { ...sources[0]!, join: { outer: columns, inner: key, fansOut: false, converges: true } },
  };
}
