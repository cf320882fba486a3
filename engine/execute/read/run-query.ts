import { andThen, type Awaitable } from "../../base/awaitable.ts";
import type { OperationExecution } from "../context/execution.ts";
import { planOperation } from "../context/plan-operation.ts";
import { isAction, type Hole } from "../../plan/hole.ts";
import type { Planned } from "../../plan/plan-cache.ts";
import type { Output } from "../../plan/plan.ts";
import { planQuery } from "../../plan/query.ts";
import type { EncodedResult } from "../../base/result.ts";
import { selectOutput } from "../../sql/select.ts";
import type { Sql } from "../../sql/sql.ts";
import { askHook } from "./ask-hook.ts";
import { encodeFilled, fillHoles, needsSession } from "./fill-holes.ts";
import { hasHoles } from "./mark.ts";

export interface QueryPlan {
  readonly output: Output;
  /** Gives the whole text of the result. */
  readonly statement: Sql;
  readonly needsSession: boolean;
}

/** The plan of a query, or of a live query. */
export function queryPlan(execution: OperationExecution): Awaitable<Planned<QueryPlan>> {
  const { api, store } = execution.runtime;
  return planOperation(execution, "query", (planning, slot) => {
    const data = planQuery(planning, slot, api.roots[execution.operation.kind]);
    const statement = selectOutput(
      store.dialect,
      { kind: "object", entries: [["data", data]] },
      planning.large,
    );
    return { output: data, statement, needsSession: needsSession(planning.holes) };
  });
}

/** Where the result has no holes, the database's text is the answer, and nothing here waits or parses. */
export function runQuery(
  execution: OperationExecution,
  { plan, holes }: Planned<QueryPlan>,
): Awaitable<EncodedResult> {
  const { store } = execution.runtime;
  const run = (): Awaitable<EncodedResult> =>
    andThen((execution.session ?? store).value(plan.statement, execution.bindings), (body) =>
      finish(execution, holes, body as EncodedResult["body"]),
    );

  if (!plan.needsSession || execution.session) return run();
  if (!holes.some(isAction)) return onSnapshot(execution, run);
  return askActions(execution, holes).then(() => onSnapshot(execution, run));
}

export function onSnapshot<T>(execution: OperationExecution, work: () => Awaitable<T>): Promise<T> {
  return execution.runtime.store.read(async (session) => {
    execution.session = session;
    try {
      return await work();
    } finally {
      execution.session = undefined;
    }
  });
}

/** A failure is kept too, for the place in the result that it belongs to. */
async function askActions(execution: OperationExecution, holes: readonly Hole[]): Promise<void> {
  execution.actionValues = new Map();
  for (const hole of holes.filter(isAction)) {
    const value = askHook(execution, hole, null);
    execution.actionValues.set(hole, value);
    await value.catch(() => {});
  }
}

/** Turns the text of a result, `{"data":…}`, into the answer. */
export function finish(
  execution: OperationExecution,
  holes: readonly Hole[],
  body: EncodedResult["body"],
): Awaitable<EncodedResult> {
  execution.bindings.budget?.spend(body.length);
  if (holes.length === 0 || !hasHoles(body)) return { body };
  return fillHoles(execution, holes, body).then((filled) => encodeFilled(filled, execution.runtime.log));
}
