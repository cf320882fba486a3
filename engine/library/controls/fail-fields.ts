import {
  getDirectiveValues,
  getNullableType,
  GraphQLIncludeDirective,
  GraphQLSkipDirective,
  isAbstractType,
  isListType,
  isNonNullType,
  isCompositeType,
  isObjectType,
  Kind,
  visit,
  type ASTNode,
  type FieldNode,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLSchema,
  type SelectionSetNode,
} from "graphql";
import { variableValuesOf } from "../../base/graphql-version.ts";
import {
  encodeResult,
  FieldError,
  formatError,
  resultOf,
  type EncodedResult,
  type Path,
} from "../../base/result.ts";
import type { OperationExecution } from "../../execute/context/execution.ts";
import type { Interceptor } from "../../execute/context/interceptor.ts";
import type { Follow, Results, Run } from "../../execute/context/resolver.ts";
import { prepare } from "../../execute/execute.ts";
import { TYPE_FIELD, TYPE_KEY } from "../graphql-schema/own-operation.ts";

// SQL builds a response whole, so a field is made to fail afterwards, in the result.

type Holder = Record<string, unknown>;

export function rootFields(execution: OperationExecution, schema: GraphQLSchema): FieldNode[] {
  const { node } = execution.operation;
  return fieldsIn(execution, schema, schema.getRootType(node.operation)!, node.selectionSet);
}

/** A mutation whose own field fails writes nothing, as with any other failure. */
export async function runFailing(
  execution: OperationExecution,
  interceptor: Interceptor,
  proceed: Run,
): Promise<EncodedResult> {
  const { lazySchema: schema } = execution.runtime.api;
  for (const node of execution.operation.kind === "mutation" ? rootFields(execution, schema) : []) {
    const failure = interceptor.failureOf(schema.getMutationType()!, node.name.value, execution);
    if (failure)
      return encodeResult({
        errors: [
          formatError(
            new FieldError(failure, [node], [(node.alias ?? node.name).value]),
            execution.runtime.log,
          ),
        ],
        data: null,
      });
  }
  return withFailures(execution, interceptor, await proceed(withTypeNames(execution)));
}

export function followFailing(
  execution: OperationExecution,
  interceptor: Interceptor,
  proceed: Follow,
): Results {
  const inner = proceed(withTypeNames(execution));
  const results: Results = {
    ready: inner.ready,
    [Symbol.asyncIterator]: () => results,
    return: () => inner.return!(),
    async next() {
      const step = await inner.next();
      return step.done ? step : { value: withFailures(execution, interceptor, step.value) };
    },
  };
  return results;
}

/** The same operation, in which each object also says its type. */
function withTypeNames(execution: OperationExecution): OperationExecution {
  const { runtime, request, operation } = execution;
  const typed = <Node extends ASTNode>(definition: Node): Node =>
    visit(definition, {
      Field: {
        enter: ({ name }) => (name.value.startsWith("__") ? false : undefined),
        leave: (node) =>
          node.selectionSet && {
            ...node,
            selectionSet: { ...node.selectionSet, selections: [...node.selectionSet.selections, TYPE_FIELD] },
          },
      },
    });
  const fragments = [...operation.fragments.values()];
  const used = new Set<string>();
  const note = (node: ASTNode): void =>
    void visit(node, {
      FragmentSpread: ({ name: { value } }) =>
        void (used.has(value) || (used.add(value), note(operation.fragments.get(value)!))),
    });
  note(operation.node);
  const definitions = [operation.node, ...fragments.filter(({ name }) => used.has(name.value))].map(typed);
  return prepare(
    runtime,
    { ...request, query: { kind: Kind.DOCUMENT, definitions } },
    execution.unit && execution,
  );
}

function withFailures(
  execution: OperationExecution,
  interceptor: Interceptor,
  outcome: EncodedResult,
): EncodedResult {
  const { runtime, operation } = execution;
  const schema = runtime.api.lazySchema;
  const { data, errors: own = [] } = resultOf(outcome);
  if (!data) return outcome;
  const errors = [...own];

  /** Undefined where a null must pass up to the parent. */
  function complete(
    type: GraphQLOutputType,
    value: unknown,
    sets: readonly SelectionSetNode[],
    path: Path,
  ): unknown {
    const inner = getNullableType(type);
    let result = value;
    if (value !== null && isListType(inner)) {
      const items = (value as unknown[]).map((item, at) => complete(inner.ofType, item, sets, [...path, at]));
      result = items.includes(undefined) ? null : items;
    } else if (value !== null && isCompositeType(inner)) {
      const actual = isObjectType(inner)
        ? inner
        : (schema.getType((value as Holder)[TYPE_KEY] as string) as GraphQLObjectType);
      result = completeObject(actual, value as Holder, sets, path);
    }
    return result === null && isNonNullType(type) ? undefined : result;
  }

  function completeObject(
    type: GraphQLObjectType,
    object: Holder,
    sets: readonly SelectionSetNode[],
    path: Path,
  ): Holder | null {
    delete object[TYPE_KEY];
    const selected = sets.flatMap((set) => fieldsIn(execution, schema, type, set));
    for (const key of Object.keys(object)) {
      const nodes = selected.filter(({ alias, name }) => (alias ?? name).value === key);
      const field = nodes[0] && type.getFields()[nodes[0].name.value];
      if (!field) continue;
      const failure = interceptor.failureOf(type, field.name, outcome);
      if (failure) errors.push(formatError(new FieldError(failure, nodes, [...path, key]), runtime.log));
      object[key] = complete(
        field.type,
        failure ? null : object[key],
        nodes.flatMap(({ selectionSet }) => selectionSet ?? []),
        [...path, key],
      );
      if (object[key] === undefined) return null;
    }
    return object;
  }

  const completed = completeObject(
    schema.getRootType(operation.node.operation)!,
    data,
    [operation.node.selectionSet],
    [],
  );
  return encodeResult({ ...(errors.length > 0 && { errors }), data: completed });
}

function fieldsIn(
  execution: OperationExecution,
  schema: GraphQLSchema,
  type: GraphQLObjectType,
  set: SelectionSetNode,
): FieldNode[] {
  const variables = variableValuesOf(execution.bindings.variables);
  return set.selections.flatMap((selection) => {
    if (getDirectiveValues(GraphQLSkipDirective, selection, variables)?.if === true) return [];
    if (getDirectiveValues(GraphQLIncludeDirective, selection, variables)?.if === false) return [];
    if (selection.kind === Kind.FIELD) return [selection];
    const { typeCondition, selectionSet } =
      selection.kind === Kind.FRAGMENT_SPREAD
        ? execution.operation.fragments.get(selection.name.value)!
        : selection;
    const named = typeCondition ? schema.getType(typeCondition.name.value) : type;
    return named === type || (isAbstractType(named) && schema.isSubType(named, type))
      ? fieldsIn(execution, schema, type, selectionSet)
      : [];
  });
}
