import { getNullableType, isAbstractType, isLeafType, isListType, type GraphQLObjectType } from "graphql";
import type { ResolvedField } from "../../schema/model.ts";
import type { Completion } from "./hole.ts";
import { operandOf } from "./late-values.ts";
import type { Output } from "./plan.ts";
import type { Planning } from "./planning.ts";
import { visibleRows } from "./visible-rows.ts";
import type { SelectRow } from "./select-row.ts";
import { itemSlot, selectedFields, type SelectedField, type Slot } from "./slot.ts";
import type { FlowName } from "../api/account-fields.ts";

/** A field that a hook answers. `row` is what the hook is given, for a field of a type. */
export function planResolver(
  planning: Planning,
  owner: string,
  field: ResolvedField,
  { slot, args }: SelectedField,
  selectRow: SelectRow,
  row?: Output,
): Output {
  const completion = planCompletion(planning, slot, selectRow);
  const { nodes, bubble } = slot;
  return planning.hole(
    {
      kind: "resolver",
      nodes,
      bubble,
      owner,
      field: field.name,
      action: field.action === true,
      args: operandOf(args),
      completion,
    },
    row,
  );
}

/** A root field of `@accounts`. Like an `@action`, it runs outside any transaction. */
export function planFlow(
  planning: Planning,
  owner: "Query" | "Mutation",
  flow: FlowName,
  { name, slot, args }: SelectedField,
  selectRow: SelectRow,
): Output {
  const completion = planCompletion(planning, slot, selectRow);
  const { nodes, bubble } = slot;
  const field = { owner, field: name, action: true, flow };
  return planning.hole({ kind: "resolver", nodes, bubble, ...field, args: operandOf(args), completion });
}

/** Without `selectRow`, even a stored type is taken as the hook gave it. */
export function planCompletion(planning: Planning, slot: Slot, selectRow?: SelectRow): Completion {
  const { nodes, bubble } = slot;
  const type = getNullableType(slot.type);
  if (isLeafType(type)) return { kind: "leaf", nodes, bubble, type };
  if (isListType(type))
    return { kind: "list", nodes, bubble, item: planCompletion(planning, itemSlot(slot), selectRow) };
  if (!isAbstractType(type)) return objectCompletion(planning, slot, type as GraphQLObjectType, selectRow);

  const members = planning.api.schema
    .getPossibleTypes(type)
    .map((member) => [member.name, objectCompletion(planning, slot, member, selectRow)] as const);
  return { kind: "abstract", nodes, bubble, members: new Map(members) };
}

function objectCompletion(
  planning: Planning,
  slot: Slot,
  type: GraphQLObjectType,
  selectRow: SelectRow | undefined,
): Completion {
  const { nodes, bubble } = slot;
  const stored = planning.api.model.types.get(type.name);
  const entries = selectedFields(planning, slot, type).map(({ key, name, slot: inner }) => {
    const completion: Completion =
      name === "__typename"
        ? { kind: "constant", nodes, bubble, value: type.name }
        : planCompletion(planning, inner, stored ? undefined : selectRow);
    return [key, name, completion] as const;
  });
  const plain: Completion = { kind: "object", nodes, bubble, entries };
  if (!stored || !selectRow) return plain;

  const output = selectRow(planning, stored, { ...slot, nesting: 0 });
  const { id } = planning.hole({
    kind: "row",
    nodes,
    bubble,
    type: stored,
    filter: visibleRows(planning, stored),
    output,
  });
  return { kind: "stored", nodes, bubble, type: stored, hole: id, plain };
}
