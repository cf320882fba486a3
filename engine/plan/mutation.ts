import type { FieldNode, GraphQLObjectType } from "graphql";
import type { StoredType } from "../../schema/model.ts";
import type { WriteVerb } from "../api/root-fields.ts";
import type { Entries } from "../base/is-object.ts";
import type { Operand } from "./bindings.ts";
import { EngineError } from "../base/engine-error.ts";
import { FieldError } from "../base/result.ts";
import { refuseAccident } from "./bulk-guard.ts";
import { writeArguments } from "./sudograph.ts";
import { NEVER } from "./logic.ts";
import { constant, NULL } from "./outputs.ts";
import type { Filter, Output } from "./plan.ts";
import type { Planning } from "./planning.ts";
import { planCustomRoot } from "./query.ts";
import { visibleRows } from "./visible-rows.ts";
import { orderedRows, rootOrigin } from "./rows.ts";
import { selectRow } from "./selection.ts";
import { itemSlot, selectedFields, type SelectedField, type Slot } from "./slot.ts";
import { planFlow } from "./completion.ts";
import { keyOutput } from "./by-key.ts";

/** One root field of a mutation. */
export type MutationStep = { readonly key: string; readonly nodes: readonly FieldNode[] } & (
  | { readonly kind: "output"; readonly output: Output }
  | {
      readonly kind: "write";
      readonly verb: WriteVerb;
      readonly type: StoredType;
      readonly args: Operand<Entries>;
      /** For a bulk write, the list of the keys of its rows. */
      readonly targets?: Output | undefined;
      readonly result: WriteResult;
    }
);

/** What is returned, given the keys of the rows that were written. */
export type WriteResult =
  | { readonly kind: "rows"; readonly type: StoredType; readonly filter: Filter; readonly output: Output }
  | { readonly kind: "affected" }
  | { readonly kind: "constant"; readonly json: string }
  | { readonly kind: "object"; readonly entries: readonly (readonly [string, WriteResult])[] };

export function planMutation(planning: Planning, slot: Slot): MutationStep[] {
  return selectedFields(planning, slot, slot.type as GraphQLObjectType).map((field) => {
    try {
      return planStep(planning, field, slot.type as GraphQLObjectType);
    } catch (error) {
      throw error instanceof EngineError ? new FieldError(error, field.slot.nodes, [field.key]) : error;
    }
  });
}

function planStep(planning: Planning, field: SelectedField, rootType: GraphQLObjectType): MutationStep {
  const { key, args, slot } = field;
  const { nodes } = slot;
  const root = planning.api.roots.mutation.get(field.name);
  if (root?.kind === "account" && root.name !== "me")
    return {
      kind: "output",
      key,
      nodes,
      output: planFlow(planning, "Mutation", root.name, field, selectRow),
    };
  if (root?.kind !== "write") {
    return {
      kind: "output",
      key,
      nodes,
      output:
        root?.kind === "custom"
          ? planCustomRoot(planning, root, field)
          : constant(root?.kind === "init" || rootType.name),
    };
  }

  const { verb, type } = root;
  const step = {
    kind: "write",
    key,
    nodes,
    verb,
    type,
    args: writeArguments(planning, verb, type, args),
  } as const;
  const rows = (rowsSlot: Slot): WriteResult => {
    // A caller who may write a row but not read it gets a result without that row.
    if (!planning.caller.may(type, "READ")) return { kind: "rows", type, filter: NEVER, output: NULL };
    const deleted = args.force === true && planning.caller.may(type, "DELETE") ? "INCLUDE" : "EXCLUDE";
    return {
      kind: "rows",
      type,
      filter: visibleRows(planning, type, deleted),
      output: selectRow(planning, type, itemSlot(rowsSlot)),
    };
  };
  if (verb !== "updateMany" && verb !== "deleteMany") return { ...step, result: rows(slot) };

  refuseAccident(planning, type, args, nodes[0]!);
  const chosen = orderedRows(planning, rootOrigin(type), {
    ...args,
    input: args.where,
    deleted: args.force === true ? "INCLUDE" : undefined,
  });
  const changeType = (slot.type as { ofType: GraphQLObjectType }).ofType;
  const entries = selectedFields(planning, slot, changeType).map(
    ({ key: entry, name, slot: inner }): [string, WriteResult] => {
      if (name === "__typename") return [entry, { kind: "constant", json: JSON.stringify(changeType.name) }];
      return [entry, name === "affected" ? { kind: "affected" } : rows(inner)];
    },
  );
  return {
    ...step,
    targets: { kind: "list", rows: chosen, outputs: [keyOutput(type)] },
    result: { kind: "object", entries },
  };
}
