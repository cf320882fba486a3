import { getArgumentValues, Kind, type FieldNode, type GraphQLSchema, type SelectionSetNode } from "graphql";
import { variableValuesOf } from "../base/graphql-version.ts";
import type { OperationExecution } from "../execute/context/execution.ts";
import { prepare, requestFailed } from "../execute/execute.ts";
import { ResultStream } from "../features/live/result-stream.ts";
import { bindSubscription, hears } from "./bind/bind-subscription.ts";
import { executeOn } from "./execute-on.ts";
import type { MockHooks } from "./mock-hooks.ts";
import type { Change, Rows } from "./rows/rows.ts";
import type { Field } from "./shape/types.ts";

export interface Subscriber {
  readonly stream: ResultStream;
  /** Is told of each commit, once it has been made. */
  hear(changes: readonly Change[]): void;
}

/** Starts a subscription. `latest` gives the rows as they are when it is called. */
export function follow(
  execution: OperationExecution,
  latest: () => Rows,
  hooks: MockHooks | undefined,
): Subscriber {
  const { runtime, request, bindings } = execution;
  const { schema } = latest();
  const [node, field] = subscribedField(schema, execution);
  const args = getArgumentValues(field, node, variableValuesOf(bindings.variables));
  const binding = bindSubscription(schema, field);
  const stream = new ResultStream();
  let last: Promise<unknown> = Promise.resolve();

  // Each result is an execution of its own, with its own time. They go out in order, though hooks may take long.
  function send(rows: Rows, change?: Change): void {
    last = last
      .then(() => executeOn(rows, prepare(runtime, request), hooks, change))
      .then((result) => (change ? stream.append([result]) : stream.update(result)))
      .catch((error: unknown) => stream.end(requestFailed(runtime, error)));
  }

  if (!binding) send(latest());
  return {
    stream,
    hear(changes) {
      const rows = latest();
      if (!binding) return send(rows);
      for (const change of changes) if (hears(rows, field, binding, args, change)) send(rows, change);
    },
  };
}

export function isLive(schema: GraphQLSchema, execution: OperationExecution): boolean {
  return !bindSubscription(schema, subscribedField(schema, execution)[1]);
}

function subscribedField(schema: GraphQLSchema, execution: OperationExecution): [FieldNode, Field] {
  const node = firstField(execution.operation.node.selectionSet, execution);
  return [node, schema.getSubscriptionType()!.getFields()[node.name.value]!];
}

function firstField({ selections: [first] }: SelectionSetNode, execution: OperationExecution): FieldNode {
  if (first!.kind === Kind.FIELD) return first!;
  const fragment =
    first!.kind === Kind.FRAGMENT_SPREAD ? execution.operation.fragments.get(first!.name.value)! : first!;
  return firstField(fragment.selectionSet, execution);
}
