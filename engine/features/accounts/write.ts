import type { RequestSource } from "../../execute/context/account-service.ts";
import { hasOperation, type Execution } from "../../execute/context/execution.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { begin } from "../../execute/execute.ts";
import { transact } from "../../execute/write/transact.ts";
import type { Session } from "../../store/session.ts";

/** One transaction of a flow, for its caller. The time that the flow has spent on hashing does not count against it. */
export function write<T>({ runtime, caller }: Execution, work: (unit: UnitOfWork) => Promise<T>): Promise<T> {
  return transact(begin(runtime, caller.auth), work);
}

/** Reads what any engine has committed by now. */
export async function readLatest<T>(runtime: Runtime, work: (session: Session) => Promise<T>): Promise<T> {
  await catchUp(runtime);
  return runtime.store.read(work);
}

/** Once the store has asked its primary for the version, it passes over the replicas that are behind that. */
export async function catchUp({ store, options }: Runtime): Promise<void> {
  if (options.replica?.length) await store.outsideVersion();
}

/** Undefined where the host program runs the flow, and names none. */
export function addressOf(execution: Execution): string | undefined {
  return sourceOf(execution)?.address;
}

/** Where the request came from, also for a flow that a hook runs. */
export function sourceOf(execution: Execution | undefined): RequestSource | undefined {
  if (!execution) return undefined;
  return (hasOperation(execution) ? execution.request.source : undefined) ?? sourceOf(execution.parent);
}
