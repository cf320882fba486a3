import type { Awaitable } from "../../base/awaitable.ts";
import type { Planned } from "../../plan/plan-cache.ts";
import type { Planning } from "../../plan/planning.ts";
import { rootSlot, type Slot } from "../../plan/slot.ts";
import type { OperationExecution } from "./execution.ts";
import { shapeOfVariables, symbolicVariables } from "../document/variables.ts";

/** The cached plan of an execution's operation. `purpose` tells apart different plans of one operation. */
export function planOperation<Plan>(
  execution: OperationExecution,
  purpose: string,
  make: (planning: Planning, root: Slot) => Plan,
): Awaitable<Planned<Plan>> {
  const { runtime, bindings, operation } = execution;
  return runtime.plans.obtain(
    execution,
    purpose + operation.id + shapeOfVariables(operation, bindings.variables),
    (planning) => {
      planning.variables = symbolicVariables(operation, bindings.variables);
      planning.fragments = operation.fragments;
      return make(
        planning,
        rootSlot(planning.api.lazySchema.getRootType(operation.node.operation)!, operation.node.selectionSet),
      );
    },
    operation.weight,
  );
}
