import { executeSync, getNamedType, Kind, OperationTypeNode, type FieldNode } from "graphql";
import type { OperationExecution } from "../context/execution.ts";

/** The value of a `__schema` or `__type` field, over the part of the API that the caller could use. */
export function introspect(
  { runtime, caller, operation, bindings }: OperationExecution,
  nodes: readonly FieldNode[],
): unknown {
  const used = operation.variables.filter(({ type }) =>
    ["String", "Boolean"].includes(getNamedType(type).name),
  );
  const { data, errors } = executeSync({
    schema: runtime.apiFor(caller).schema,
    variableValues: bindings.variables,
    document: {
      kind: Kind.DOCUMENT,
      definitions: [
        {
          kind: Kind.OPERATION_DEFINITION,
          operation: OperationTypeNode.QUERY,
          variableDefinitions: used.map(({ node }) => node),
          selectionSet: { kind: Kind.SELECTION_SET, selections: nodes },
        },
        ...operation.fragments.values(),
      ],
    },
  });
  if (errors) throw errors[0];
  return Object.values(data!)[0];
}
