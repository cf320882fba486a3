import type { Awaitable } from "../../base/awaitable.ts";
import { giving } from "../../plan/bindings.ts";
import type { RowKey } from "../../api/keys.ts";
import type { OperationExecution } from "../context/execution.ts";
import { planOperation } from "../context/plan-operation.ts";
import { planMutation, type MutationStep, type WriteResult } from "../../plan/mutation.ts";
import type { Planned } from "../../plan/plan-cache.ts";
import type { Output } from "../../plan/plan.ts";
import { isAction, type Hole } from "../../plan/hole.ts";
import { fillHoles, type Filled } from "../read/fill-holes.ts";
import { hasHoles } from "../read/mark.ts";
import { FieldError, type EncodedResult } from "../../base/result.ts";
import { statementsIn } from "../read/statements.ts";
import { CustomResult } from "./custom-result.ts";
import { resolverOf, runActions } from "./run-actions.ts";
import { countsKeys, isIndependent, readsOwnRow } from "./independence.ts";
import { rowKeys } from "./lookups.ts";
import { simpleWrite, writePipelined } from "./pipelined.ts";
import { ROOT_WRITES } from "./root-writes.ts";
import { settle, transact } from "./transact.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";

/** Fills the holes in the text of a result. */
type Fill = (text: string) => ReturnType<typeof fillHoles>;

export function mutationPlan(execution: OperationExecution): Awaitable<Planned<MutationStep[]>> {
  return planOperation(execution, "mutation", planMutation);
}

/** Runs the fields in order, in one transaction. Any failure, in a result too, undoes all of it. */
export function runMutation(
  execution: OperationExecution,
  { plan: steps, holes }: Planned<MutationStep[]>,
): Promise<EncodedResult> {
  if (holes.some(isAction)) return runActions(execution, steps, holes);
  const fill: Fill = (text) => fillHoles(execution, holes, text);
  const run = async (unit: UnitOfWork): Promise<EncodedResult> => {
    let entries = "";
    for (const step of steps) {
      try {
        entries += `${entries && ","}"${step.key}":${await (runCustom(execution, step, holes) ?? runStep(unit, step, fill))}`;
        if (step === steps.at(-1) && unit.afterField.size + unit.atEnd.size > 0) await settle(unit);
      } catch (error) {
        throw error instanceof FieldError ? error : new FieldError(error, step.nodes, [step.key]);
      }
    }
    return { body: `{"data":{${entries}}}` };
  };
  const options = { independent: isIndependent(execution, steps), countsKeys: steps.some(countsKeys) };
  const simple = simpleWrite(execution, steps, holes.length > 0);
  if (!simple) return transact(execution, run, options);

  const runSimple = async (unit: UnitOfWork): Promise<() => EncodedResult> => {
    if (unit.transaction.pipeline && holes.length === 0) {
      const text = await writePipelined(unit, simple, options.independent);
      return () => ({ body: `{"data":{"${simple.key}":${text()}}}` });
    }
    const result = await run(unit);
    return () => result;
  };
  const quick = readsOwnRow(simple.result.output);
  return transact(execution, runSimple, { ...options, pipelined: true, quick }).then((result) => result());
}

/** Undefined for a step that no hook answers. */
function runCustom(
  execution: OperationExecution,
  step: MutationStep,
  holes: readonly Hole[],
): Promise<string> | undefined {
  const hole = resolverOf(step, holes);
  if (!hole) return undefined;
  const unit = execution.unit!;
  unit.journal?.startField();
  const result = new CustomResult(execution, step.key, hole, holes);
  return result.ask().then(async () => textOf(unit, step, await result.read()));
}

async function runStep(unit: UnitOfWork, step: MutationStep, fill: Fill): Promise<string> {
  const { runtime, bindings } = unit.execution;
  const read = (output: Output) =>
    unit.transaction.value(statementsIn(runtime.store.dialect).output(output), bindings) as Awaitable<string>;
  unit.journal?.startField();
  if (step.kind === "output") return filled(unit, step, fill, await read(step.output));

  let text = "";
  await ROOT_WRITES[step.verb]({
    unit,
    type: step.type,
    args: step.args(bindings),
    targets: step.targets
      ? await rowKeys(unit, step.type, JSON.parse(await read(step.targets)) as RowKey[])
      : [],
    async report(keys) {
      // Nothing is read back until the rules have had their say.
      if (unit.afterField.size > 0) await unit.afterField.run();
      text = await filled(unit, step, fill, await resultText(unit, step.result, keys));
    },
  });
  if (unit.afterField.size > 0) await unit.afterField.run();
  return text;
}

async function resultText(unit: UnitOfWork, result: WriteResult, keys: readonly RowKey[]): Promise<string> {
  switch (result.kind) {
    case "constant":
      return result.json;
    case "affected":
      return String(keys.length);
    case "object": {
      const entries: string[] = [];
      for (const [key, inner] of result.entries)
        entries.push(`"${key}":${await resultText(unit, inner, keys)}`);
      return `{${entries.join()}}`;
    }
    case "rows": {
      const { runtime, bindings } = unit.execution;
      const statement = statementsIn(runtime.store.dialect).rows(result);
      const rows = (await unit.transaction.rows(statement, giving(bindings, [keys]))) as [number, string][];
      return `[${rows
        .sort(([a], [b]) => a - b)
        .map(([, text]) => text)
        .join()}]`;
    }
  }
}

async function filled(unit: UnitOfWork, step: MutationStep, fill: Fill, text: string): Promise<string> {
  unit.execution.bindings.budget?.spend(text.length);
  if (!hasHoles(text)) return text;
  return textOf(unit, step, await fill(`{"data":{"${step.key}":${text}}}`));
}

async function textOf(unit: UnitOfWork, { key }: MutationStep, { data, errors }: Filled): Promise<string> {
  if (errors.length === 0) return JSON.stringify(data![key]);
  // A broken reference shows in a result before it is judged, and its own error says more.
  await unit.atEnd.run();
  throw errors[0]!;
}
