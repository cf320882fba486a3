import { EngineError } from "../base/engine-error.ts";
import { limitExceeded } from "../base/limits.ts";
import { textOf, type EncodedResult } from "../base/result.ts";
import { prepare, requestFailed, run } from "../execute/execute.ts";
import type { OperationExecution } from "../execute/context/execution.ts";
import { checkedParams, malformed, type GraphqlParams } from "./graphql-params.ts";
import { countRequest, type Identity } from "./identify.ts";
import { resolveOperation } from "./persisted/resolve-operation.ts";
import { recordOperation } from "./record-operation.ts";
import type { Site } from "./site.ts";

const MAX_OPERATIONS = 100;
/** A batch lets other requests in whenever it has run for so long. */
const TURN_MS = 5;

/** Runs a batch's operations in order, each as a request of its own would be. Gives the JSON array of their results. */
export async function runBatch(site: Site, items: readonly unknown[], identity: Identity): Promise<string> {
  if (items.length === 0) throw malformed("A batch must hold at least one operation.");
  if (items.length > MAX_OPERATIONS)
    throw new EngineError(
      "LIMIT_EXCEEDED",
      `A batch may hold ${MAX_OPERATIONS} operations. Send the rest in another.`,
    );
  // All are checked first, so that a refused batch has written nothing.
  const batch = items.map(checkedParams);

  const bodies: string[] = [];
  let size = 0;
  let turn = performance.now();
  for (const [index, params] of batch.entries()) {
    if (performance.now() - turn > TURN_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      turn = performance.now();
    }
    const { body } = await runOne(site, params, identity, () => {
      if (index > 0) countRequest(site.runtime, identity.callerId);
      if (size > site.runtime.limits.maxResponse) throw limitExceeded(site.runtime.limits, "maxResponse");
    });
    size += body.length;
    bodies.push(textOf(body));
  }
  return `[${bodies.join(",")}]`;
}

async function runOne(
  site: Site,
  params: GraphqlParams,
  identity: Identity,
  admit: () => void,
): Promise<EncodedResult> {
  const started = performance.now();
  const { variables, operationName, extensions } = params;
  let execution: OperationExecution | undefined;
  let outcome: EncodedResult;
  try {
    admit();
    const query = await resolveOperation(site, params);
    execution = prepare(site.runtime, { query, variables, operationName, extensions, ...identity });
    outcome = await run(execution);
  } catch (error) {
    outcome = requestFailed(site.runtime, error);
  }
  recordOperation(site, execution?.operation, identity.auth, started, outcome, params);
  return outcome;
}
