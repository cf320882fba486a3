import type { EmbeddedType, StoredType, ValueField } from "../../schema/model.ts";
import { holdingEnd } from "../../schema/ends.ts";
import { objectType } from "../api/row-types.ts";
import { planCompletion } from "./completion.ts";
import { joinOf } from "./join.ts";
import { ALWAYS } from "./logic.ts";
import { NULL, plainRow } from "./outputs.ts";
import type { Output } from "./plan.ts";
import type { Planning } from "./planning.ts";
import { selectedFields, type Slot } from "./slot.ts";
import { unguardedView } from "./visible-rows.ts";

/** The object selected from a row, with its plain fields as the type's `afterRead` hook leaves them. */
export function throughAfterRead(planning: Planning, type: StoredType, slot: Slot, object: Output): Output {
  if (!planning.hooks?.has(type.name, "afterRead")) return object;
  return hole(planning, type, type, slot, [plainRow(type), object]);
}

/** The same for a revision's `data`. The hook is given the row as it is, with the past values in their places. */
export function selectPastValues(
  planning: Planning,
  type: StoredType,
  data: ValueField,
  slot: Slot,
  object: Output,
): Output {
  if (!planning.hooks?.has(type.name, "afterRead")) return object;
  const join = joinOf(holdingEnd(type.history!.reference), unguardedView(planning));
  const rows = { sources: [{ type, filter: ALWAYS, order: [], join }], directions: [] };
  const row: Output = { kind: "first", rows, outputs: [plainRow(type)], otherwise: NULL };
  const past = data.type as EmbeddedType;
  return hole(planning, type, past, slot, [row, object, plainRow(past, undefined, data.column)]);
}

function hole(
  planning: Planning,
  type: StoredType,
  selected: StoredType | EmbeddedType,
  slot: Slot,
  items: Output[],
): Output {
  const plain = selectedFields(planning, slot, objectType(planning.api.registry, selected)).filter(
    ({ name }) => {
      const field = selected.fields.get(name);
      return field?.kind === "value" && field.type.kind !== "embedded" && !field.bytes;
    },
  );
  const fields = new Map(
    plain.map(({ key, name, slot: place }) => [key, [name, planCompletion(planning, place)] as const]),
  );
  return planning.hole(
    { kind: "afterRead", nodes: slot.nodes, bubble: slot.bubble, type, fields },
    { kind: "array", items },
  );
}
