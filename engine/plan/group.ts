import type { Direction } from "../../schema/model.ts";
import { badInput } from "../base/engine-error.ts";
import type { Entries } from "../base/is-object.ts";
import { measureFilter, selectMeasure } from "./aggregate.ts";
import { planFilter, subjectOf } from "./filter.ts";
import { groupKeys } from "./group-keys.ts";
import { and, columnTerm } from "./logic.ts";
import { measureStep, onlyEntry, relatedStep, type Step } from "./order.ts";
import { NULL, valueOf } from "./outputs.ts";
import type { Output } from "./plan.ts";
import type { Planning } from "./planning.ts";
import { callerView } from "./visible-rows.ts";
import { chosenRows, countOperand, type Origin } from "./rows.ts";
import type { SelectRow } from "./select-row.ts";
import { itemSlot, selectObject, type SelectedField, type Slot } from "./slot.ts";
import { SummaryBuilder } from "./summary.ts";

export function planGroups(
  planning: Planning,
  origin: Origin,
  args: Entries,
  slot: Slot,
  selectRow: SelectRow,
): Output {
  const type = origin.declared;
  const view = callerView(planning);
  const summary = new SummaryBuilder(chosenRows(planning, origin, args));
  const keys = groupKeys(planning, type, summary, args);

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
