import type { DocumentNode } from "graphql";
import type { Entries } from "../../base/is-object.ts";
import type { Auth } from "../../plan/caller.ts";
import type { PlanRequest } from "../../plan/plan-cache.ts";
import type { Session } from "../../store/session.ts";
import type { Runtime } from "./runtime.ts";
import type { UnitOfWork } from "./unit-of-work.ts";
import type { Operation } from "../document/documents.ts";

export interface OperationRequest {
  readonly query: string | DocumentNode;
  readonly variables?: Entries | null | undefined;
  readonly operationName?: string | null | undefined;
  /** `patch: true` asks a live query for differences after its first result. */
  readonly extensions?: Entries | null | undefined;
  readonly auth: Auth;
  /** Whose share of the server it takes. The host program has none. */
  readonly callerId?: string | undefined;
}

/** Work for one caller, as it runs: an operation, or the engine's own, such as loading rows. */
export interface Execution extends PlanRequest {
  readonly runtime: Runtime;
  /** How many operations it is inside, by way of hooks. */
  readonly level: number;
  /** The snapshot or transaction that it reads, once it has one, and the writes that it is a part of. */
  session: Session | undefined;
  unit: UnitOfWork | undefined;
  /** Throws once hooks have recursed too deeply anywhere in the request, even if one of them caught that. */
  refuseIfEndless(): void;
}

/** An execution that runs an operation. */
export interface OperationExecution extends Execution {
  readonly operation: Operation;
  readonly request: OperationRequest;
}

export function hasOperation(execution: Execution): execution is OperationExecution {
  return "operation" in execution;
}
