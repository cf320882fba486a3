import type { GraphQLObjectType } from "graphql";
import type { StoredType } from "../../../schema/model.ts";
import type { Root } from "../../api/api.ts";
import type { Awaitable } from "../../base/awaitable.ts";
import { EngineError } from "../../base/engine-error.ts";
import type { OperationExecution } from "../../execute/context/execution.ts";
import { planOperation } from "../../execute/context/plan-operation.ts";
import type { Planned } from "../../plan/plan-cache.ts";
import type { Filter, Output } from "../../plan/plan.ts";
import type { Planning } from "../../plan/planning.ts";
import { chosenRows, rootOrigin } from "../../plan/rows.ts";
import { selectRow } from "../../plan/selection.ts";
import { selectedFields, type SelectedField, type Slot } from "../../plan/slot.ts";
import { FieldError } from "../../base/result.ts";
import { selectByKeys } from "../../sql/select.ts";
import type { Sql } from "../../sql/sql.ts";
import type { Change } from "../../execute/context/changes.ts";

type EventRoot = Extract<Root, { kind: "event" }>;

export function topicOf(action: Change["action"], type: StoredType): string {
  return `${action} ${type.name}`;
}

/** The kind of change that a subscription wants events for, or undefined for a live query. */
export function subscribedTopic(execution: OperationExecution): string | undefined {
  // This plan reaches no table, so it never waits for a `beforeRead` hook.
  const { plan: root } = planOperation(
    execution,
    "root",
    (planning, slot) => rootField(planning, slot)?.root,
  ) as Planned<Root | undefined>;
  return root?.kind === "event" ? topicOf(root.verb, root.type) : undefined;
}

interface EventPlan {
  /** The rows that the subscriber gets. */
  readonly filter: Filter;
  /** Takes the keys of changed rows, and gives a result for each of those. */
  readonly statement: Sql;
}

export function eventPlan(execution: OperationExecution): Awaitable<Planned<EventPlan>> {
  return planOperation(execution, "event", (planning, slot) => {
    const { field, root } = rootField(planning, slot)!;
    const { type } = root as EventRoot;
    try {
      const { filter } = chosenRows(planning, rootOrigin(type), field.args).sources[0]!;
      const result = within("data", within(field.key, selectRow(planning, type, field.slot)));
      return { filter, statement: selectByKeys(execution.runtime.store.dialect, type, filter, result) };
    } catch (error) {
      throw error instanceof EngineError ? new FieldError(error, field.slot.nodes, [field.key]) : error;
    }
  });
}

function rootField(
  planning: Planning,
  slot: Slot,
): { field: SelectedField; root: Root | undefined } | undefined {
  const [field] = selectedFields(planning, slot, slot.type as GraphQLObjectType);
  return field && { field, root: planning.api.roots.subscription.get(field.name) };
}

function within(key: string, output: Output): Output {
  return { kind: "object", entries: [[key, output]] };
}
