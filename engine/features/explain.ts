import { statementsIn } from "../execute/read/statements.ts";
import { giving } from "../plan/bindings.ts";
import { eventPlan, subscribedTopic } from "./live/event-plan.ts";
import type { Hole } from "../plan/hole.ts";
import type { WriteResult } from "../plan/mutation.ts";
import { queryPlan } from "../execute/read/run-query.ts";
import type { EncodedResult } from "../base/result.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import type { Sql } from "../sql/sql.ts";
import { mutationPlan } from "../execute/write/run-mutation.ts";
import { prepare, requestFailed, type OperationRequest } from "../execute/execute.ts";
import type { OperationExecution } from "../execute/context/execution.ts";

type Titled = readonly [title: string, statement: Sql];

/** The statements that read an operation's result, each with the database's plan for it. Nothing is run. */
export async function explain(runtime: Runtime, request: OperationRequest): Promise<EncodedResult> {
  try {
    const execution = prepare(runtime, request);
    const bindings = giving(execution.bindings, [[]]);
    const sections: string[] = [];
    for (const [title, statement] of await statementsOf(execution)) {
      const plan = await runtime.store.explain(statement, bindings);
      sections.push(
        [
          `-- ${title}`,
          `${statement.render(() => "?").text};`,
          "",
          "-- Query plan",
          ...plan.map((line) => `-- ${line}`),
        ].join("\n"),
      );
    }
    return { body: sections.join("\n\n") };
  } catch (error) {
    return requestFailed(runtime, error);
  }
}

async function statementsOf(execution: OperationExecution): Promise<Titled[]> {
  const statements = statementsIn(execution.runtime.store.dialect);
  const deeper = (holes: readonly Hole[]): Titled[] =>
    holes.flatMap((hole) =>
      hole.kind === "row" ? [[`Deeper ${hole.type.name} rows, by key`, statements.rows(hole)]] : [],
    );

  if (execution.operation.kind === "subscription" && subscribedTopic(execution)) {
    const { plan, holes } = await eventPlan(execution);
    return [["Each event, by key", plan.statement], ...deeper(holes)];
  }
  if (execution.operation.kind !== "mutation") {
    const { plan, holes } = await queryPlan(execution);
    return [["The result", plan.statement], ...deeper(holes)];
  }

  const results = (key: string, result: WriteResult): Titled[] => {
    if (result.kind === "object") return result.entries.flatMap(([, inner]) => results(key, inner));
    return result.kind === "rows" ? [[`The result of ${key}, by key`, statements.rows(result)]] : [];
  };
  const { plan: steps, holes } = await mutationPlan(execution);
  const own = steps.flatMap((step): Titled[] => {
    if (step.kind === "output") return [[`The result of ${step.key}`, statements.output(step.output)]];
    return [
      ...(step.targets
        ? [[`The rows that ${step.key} writes`, statements.output(step.targets)] as const]
        : []),
      ...results(step.key, step.result),
    ];
  });
  return [...own, ...deeper(holes)];
}
