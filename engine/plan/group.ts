import type { Column, Direction, RelationField, StoredField, StoredType } from "../../schema/model.ts";
import { badInput } from "../base/engine-error.ts";
import type { Entries } from "../base/is-object.ts";
import { measureFilter, selectMeasure } from "./aggregate.ts";
import { planFilter, subjectOf } from "./filter.ts";
import { ALWAYS, and, columnTerm } from "./logic.ts";
import { measureStep, onlyEntry, relatedStep, type Step } from "./order.ts";
import { NULL, valueOf } from "./outputs.ts";
import type { Output, Period, Source, Term } from "./plan.ts";
import type { Planning } from "./planning.ts";
import { callerView } from "./visible-rows.ts";
import { chosenRows, countOperand, type Origin } from "./rows.ts";
import type { SelectRow } from "./select-row.ts";
import { itemSlot, selectObject, type SelectedField, type Slot } from "./slot.ts";
import { SummaryBuilder } from "./summary.ts";
import { relatedSources } from "./view.ts";

/** A field that rows are grouped by: its columns among the groups, and for a relation, the row that they name. */
interface GroupKey {
  readonly columns: readonly Column[];
  readonly source?: Source;
}

export function planGroups(
  planning: Planning,
  origin: Origin,
  args: Entries,
  slot: Slot,
  selectRow: SelectRow,
): Output {
  const type = origin.declared as StoredType;
  const view = callerView(planning);
  const summary = new SummaryBuilder(chosenRows(planning, origin, args));
  const keys = groupKeys(planning, type, summary, args.by as Entries[]);

  function orderStep(item: unknown): Step {
    const [part, value] = onlyEntry(item, type);
    if (part !== "key") return measureStep(view, summary, item, type);
    const [name, inner] = onlyEntry(value, type);
    const key = keys.get(name);
    if (!key) throw badInput(`Groups of ${type.name} can be ordered by ${name} only if it is in \`by\`.`);
    return key.source
      ? relatedStep(view, key.source, inner, 0)
      : [columnTerm(key.columns[0]!), inner as Direction];
  }

  function selectKey({ name, slot: inner, args: keyArgs }: SelectedField): Output {
    const key = keys.get(name);
    if (!key?.source) return key ? valueOf(key.columns[0]!) : NULL;
    const { source } = key;
    const filter = and([source.filter, planFilter(view, subjectOf(source.type), keyArgs.input)]);
    return {
      kind: "first",
      rows: { sources: [{ ...source, filter }], directions: [] },
      outputs: [selectRow(planning, source.type, inner)],
      otherwise: NULL,
    };
  }

  const steps = [
    ...((args.order ?? []) as unknown[]).map(orderStep),
    ...summary.keys.map(({ as }): Step => [columnTerm(as), "ASC"]),
  ];
  planning.large = true;
  return {
    kind: "groups",
    summary,
    having: measureFilter(planning, summary, args.having),
    order: steps.map(([term]) => term),
    directions: steps.map(([, direction]) => direction),
    limit: countOperand(args, "limit"),
    offset: countOperand(args, "offset"),
    output: selectObject(planning, itemSlot(slot), (field) =>
      field.name === "key"
        ? selectObject(planning, field.slot, selectKey)
        : selectMeasure(planning, summary, field),
    ),
  };
}

function groupKeys(
  planning: Planning,
  type: StoredType,
  summary: SummaryBuilder,
  by: readonly Entries[],
): Map<string, GroupKey> {
  const keys = new Map<string, GroupKey>();
  for (const [name, period] of by
    .flatMap((item) => Object.entries(item))
    .filter(([, value]) => value !== null)) {
    if (keys.has(name)) throw badInput(`\`by\` names ${type.name}.${name} twice. Group by each field once.`);
    const field = type.fields.get(name) as StoredField;
    callerView(planning).mustRead(field);
    if (field.kind === "relation") {
      keys.set(name, relationKey(planning, field, summary));
      continue;
    }
    const term = columnTerm(field.column);
    const { storage, nullable } = term;
    keys.set(name, {
      columns: [
        summary.key(
          period === "VALUE" ? term : { kind: "period", term, period: period as Period, storage, nullable },
        ),
      ],
    });
  }
  if (keys.size === 0)
    throw badInput(
      `\`by\` needs at least one field of ${type.name}. For totals over all rows, use an aggregate.`,
    );
  return keys;
}

/** Rows that point at a row which the caller cannot see are grouped with those that point at none. */
function relationKey(planning: Planning, field: RelationField, summary: SummaryBuilder): GroupKey {
  const source = relatedSources(callerView(planning), field)[0]!;
  const end = field.ends[0]!;
  const { columns: key } = source.type.key;
  const terms =
    end.kind === "holds" && end.relation.constrained && source.filter === ALWAYS
      ? end.relation.columns.map(columnTerm)
      : key.map((column): Term => ({
          kind: "related",
          source,
          term: columnTerm(column),
          storage: column.storage,
          nullable: true,
        }));
  const columns = terms.map((term) => summary.key(term));
  return {
    columns,
    source: { ...source, join: { outer: columns, inner: key, fansOut: false, converges: true } },
  };
}
