import type { EnumType, Scalar, StoredType } from "../../schema/model.ts";
import type { Root } from "../api/api.ts";
import { uniqueKeys } from "../api/members.ts";
import { isNode } from "../api/row-types.ts";
import type { Entries } from "../base/is-object.ts";
import type { Operand } from "./bindings.ts";
import { badInput, EngineError } from "../base/engine-error.ts";
import { uniqueNamed, valuesIn } from "../api/keys.ts";
import { planCompletion, planFlow, planResolver } from "./completion.ts";
import { fitted, opened } from "./cursor.ts";
import { operandOf } from "./late-values.ts";
import { and, columnTerm, equals } from "./logic.ts";
import { firstOf, NULL } from "./outputs.ts";
import type { Filter, Output } from "./plan.ts";
import type { Planning } from "./planning.ts";
import { callerView, mustAllow, visibleRows, type Deleted } from "./visible-rows.ts";
import { rootOrigin } from "./rows.ts";
import { selectMany, selectRow } from "./selection.ts";
import { selectObject, type SelectedField, type Slot } from "./slot.ts";
import { namedRows } from "./named-row.ts";
import { showsLinksOf } from "./naming-links.ts";
import { claimAs } from "./claims.ts";

/** The `data` of a query, or of a live query. */
export function planQuery(planning: Planning, slot: Slot, roots: ReadonlyMap<string, Root>): Output {
  planning.isQuery = true;
  return selectObject(planning, slot, (field) => planRoot(planning, roots.get(field.name), field));
}

export function planCustomRoot(
  planning: Planning,
  { owner, field }: Extract<Root, { kind: "custom" }>,
  selected: SelectedField,
): Output {
  if (!planning.caller.may(field, "READ"))
    throw new EngineError("FORBIDDEN", `No rule allows you to use ${owner}.${field.name}.`);
  return planResolver(planning, owner, field, selected, selectRow);
}

function planRoot(planning: Planning, root: Root | undefined, field: SelectedField): Output {
  const { args, slot } = field;
  const { nodes, bubble } = slot;
  switch (root?.kind) {
    case "read":
      if (root.verb === "get") return planGet(planning, root.type as StoredType, args, slot);
      return selectMany(planning, root.verb, rootOrigin(root.type), args, slot);
    case "custom":
      return planCustomRoot(planning, root, field);
    case "account":
      return root.name === "me"
        ? planMe(planning, slot)
        : planFlow(planning, "Query", root.name, field, selectRow);
    case "node":
      return planNode(planning, operandOf(args.nodeId), slot);
    case "federation": {
      const completion = planCompletion(planning, slot, selectRow);
      return planning.hole({
        kind: "federation",
        nodes,
        bubble,
        field: root.name,
        args: operandOf(args),
        completion,
      });
    }
    case "model":
      return planning.hole({ kind: "model", nodes, bubble });
    default:
      return planning.hole({ kind: "introspection", nodes, bubble });
  }
}

function planGet(planning: Planning, type: StoredType, args: Entries, slot: Slot): Output {
  const ownField = [...uniqueKeys(type).values()].some(({ fields }) =>
    fields.some(({ name }) => name === "deleted"),
  );
  const { deleted, ...naming } = args;
  const unique = uniqueNamed(type, ownField ? args : naming);
  unique.fields.forEach(callerView(planning).mustRead);

  const entries = operandOf(args);
  const scope = (ownField ? "EXCLUDE" : (deleted ?? "EXCLUDE")) as Deleted;
  const values: Operand<unknown[]> = (bindings) => valuesIn(unique.fields, entries(bindings));
  mustAllow(planning, type, "READ");
  const among = and([visibleRows(planning, type, scope), showsLinksOf(planning, type, unique)]);
  const rows = namedRows(type, unique, values, among, scope === "EXCLUDE");
  return { kind: "first", rows, outputs: [selectRow(planning, type, slot)], otherwise: NULL };
}

function planNode(planning: Planning, nodeId: Operand<string>, slot: Slot): Output {
  const { types } = planning.api.model;
  const named: Operand<{ type: StoredType; key: unknown[] }> = (bindings) => {
    const [name, ...values] = opened(nodeId(bindings)) ?? [];
    const type = types.get(name as string);
    const key = type && fitted(values, type.key.columns.map(columnTerm));
    if (!key) throw badInput("`nodeId` is not a node id. Pass the nodeId of a row, as it was returned.");
    return { type, key };
  };

  const type = types.get(planning.assume((bindings) => named(bindings).type.name))!;
  if (!type.operations.get || !isNode(type)) return NULL;
  return oneRow(
    planning,
    type,
    equals(type.key.columns, (index) => (bindings) => named(bindings).key[index]),
    slot,
  );
}

function planMe(planning: Planning, slot: Slot): Output {
  const { type, key } = planning.api.model.accounts!;
  const sub: Operand = ({ claims }) => claimAs(claims?.sub, key.type as Scalar | EnumType);
  if (planning.assume((bindings) => sub(bindings) === undefined)) return NULL;
  return oneRow(
    planning,
    type,
    equals([key.column], () => sub),
    slot,
  );
}

function oneRow(planning: Planning, type: StoredType, filter: Filter, slot: Slot): Output {
  mustAllow(planning, type, "READ");
  return firstOf(type, and([filter, visibleRows(planning, type)]), selectRow(planning, type, slot));
}
