import {
  getArgumentValues,
  getDirectiveValues,
  getNamedType,
  GraphQLIncludeDirective,
  GraphQLList,
  GraphQLNonNull,
  GraphQLSkipDirective,
  isAbstractType,
  Kind,
  SchemaMetaFieldDef,
  TypeMetaFieldDef,
  type FieldNode,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type NamedTypeNode,
  type SelectionNode,
  type SelectionSetNode,
} from "graphql";
import { EngineError } from "../base/engine-error.ts";
import { variableValuesOf } from "../base/graphql-version.ts";
import type { Entries } from "../base/is-object.ts";
import { limitExceeded } from "../base/limits.ts";
import { FieldError } from "../base/result.ts";
import type { Spot } from "./hole.ts";
import { mapEntries } from "./late-values.ts";
import { constant } from "./outputs.ts";
import type { Output } from "./plan.ts";
import type { Planning } from "./planning.ts";
import { withoutUnset } from "./unset-variables.ts";

/** A place in the result that is being planned. */
export interface Slot extends Spot {
  readonly type: GraphQLOutputType;
  readonly selections: readonly SelectionSetNode[];
  /** The relations above it in the operation, and the subqueries above it in its own statement. */
  readonly depth: number;
  readonly nesting: number;
}

export interface SelectedField {
  readonly key: string;
  readonly name: string;
  readonly slot: Slot;
  readonly args: Entries;
}

const NO_ARGUMENTS: Entries = Object.freeze(Object.create(null) as Entries);

export function rootSlot(type: GraphQLObjectType, selection: SelectionSetNode): Slot {
  return { type, selections: [selection], nodes: [], bubble: 0, depth: 0, nesting: 0 };
}

/** The place of a list's items. */
export function itemSlot(slot: Slot): Slot {
  const list = slot.type instanceof GraphQLNonNull ? slot.type.ofType : slot.type;
  const type = (list as GraphQLList<GraphQLOutputType>).ofType;
  return { ...slot, type, bubble: type instanceof GraphQLNonNull ? slot.bubble + 1 : 0 };
}

/** The object that a slot selects. A field that the caller may not read becomes a failure at its own place. */
export function selectObject(
  planning: Planning,
  slot: Slot,
  plan: (field: SelectedField) => Output,
  type = getNamedType(slot.type) as GraphQLObjectType,
): Extract<Output, { kind: "object" }> {
  const entries = selectedFields(planning, slot, type).map((field): [string, Output] => {
    try {
      return [field.key, field.name === "__typename" ? constant(type.name) : plan(field)];
    } catch (error) {
      if (!(error instanceof EngineError)) throw error;
      if (error.code !== "FORBIDDEN") throw new FieldError(error, field.slot.nodes);
      return [field.key, failure(planning, field.slot, error)];
    }
  });
  return { kind: "object", entries };
}

export function failure(planning: Planning, { nodes, bubble }: Spot, error: EngineError): Output {
  return planning.hole({ kind: "failure", nodes, bubble, error });
}

/** The fields selected on an object type, merged and in order, as the GraphQL spec's CollectFields has it. */
export function selectedFields(planning: Planning, slot: Slot, type: GraphQLObjectType): SelectedField[] {
  const fields = new Map<string, FieldNode[]>();
  const spread = new Set<string>();

  function collect({ selections }: SelectionSetNode): void {
    for (const selection of selections) {
      if (!isIncluded(planning, selection)) continue;
      if (selection.kind === Kind.FIELD) {
        const key = (selection.alias ?? selection.name).value;
        if (!fields.get(key)?.push(selection)) fields.set(key, [selection]);
      } else if (selection.kind === Kind.INLINE_FRAGMENT) {
        if (applies(planning, selection.typeCondition, type)) collect(selection.selectionSet);
      } else if (!spread.has(selection.name.value)) {
        spread.add(selection.name.value);
        const fragment = planning.fragments.get(selection.name.value)!;
        if (applies(planning, fragment.typeCondition, type)) collect(fragment.selectionSet);
      }
    }
  }
  slot.selections.forEach(collect);

  // Interfaces and unions repeat a selection for each of their types, so this may pass the document's own count.
  planning.checkTime();
  planning.fieldCount += fields.size;
  if (planning.fieldCount > planning.limits.maxFields * 4) throw limitExceeded(planning.limits, "maxFields");

  return [...fields].map(([key, nodes]) => {
    const node = nodes[0]!;
    const name = node.name.value;
    const definition =
      name === "__schema"
        ? SchemaMetaFieldDef
        : name === "__type"
          ? TypeMetaFieldDef
          : type.getFields()[name];
    const fieldType = definition?.type ?? slot.type;
    const selections = nodes.flatMap(({ selectionSet }) => selectionSet ?? []);
    return {
      key,
      name,
      args: definition?.args.length
        ? mapEntries(
            getArgumentValues(
              definition,
              withoutUnset(node, definition.args, planning.variables),
              variableValuesOf(planning.variables),
            ),
            (value) => value,
          )
        : NO_ARGUMENTS,
      slot: {
        ...slot,
        type: fieldType,
        nodes,
        selections,
        bubble: fieldType instanceof GraphQLNonNull ? slot.bubble + 1 : 0,
      },
    };
  });
}

function isIncluded({ variables }: Planning, selection: SelectionNode): boolean {
  if (!selection.directives?.length) return true;
  const values = variableValuesOf(variables);
  return (
    getDirectiveValues(GraphQLSkipDirective, selection, values)?.if !== true &&
    getDirectiveValues(GraphQLIncludeDirective, selection, values)?.if !== false
  );
}

function applies(
  { api: { lazySchema: schema } }: Planning,
  condition: NamedTypeNode | undefined,
  type: GraphQLObjectType,
): boolean {
  const named = condition ? schema.getType(condition.name.value) : type;
  return named === type || (isAbstractType(named) && schema.isSubType(named, type));
}
