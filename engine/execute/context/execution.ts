import type { DocumentNode } from "graphql";
import type { Entries } from "../../base/is-object.ts";
import type { Auth } from "../../plan/caller.ts";
import type { PlanRequest } from "../../plan/plan-cache.ts";
import type { Session } from "../../store/session.ts";
import type { CustomRoot } from "./custom-root.ts";
import type { Hole } from "../../plan/hole.ts";
import type { Runtime } from "./runtime.ts";
import type { UnitOfWork } from "./unit-of-work.ts";
import type { Operation } from "../document/documents.ts";
import type { RequestSource } from "./account-service.ts";

export interface OperationRequest {
  readonly query: string | DocumentNode;
  readonly variables?: Entries | null | undefined;
  readonly operationName?: string | null | undefined;
  /** `patch: true` asks a live query for differences after its first result. */
  readonly extensions?: Entries | null | undefined;
  readonly auth: Auth;
  /** Whose share of the server it takes. The host program has none. */
  readonly callerId?: string | undefined;
  readonly source?: RequestSource | undefined;
}

/** Work for one caller, as it runs: an operation, or the engine's own, such as loading rows. */
export interface Execution extends PlanRequest {
  readonly runtime: Runtime;
  /** How many operations it is inside, by way of hooks. */
  readonly level: number;
  /** The snapshot or transaction that it reads, once it has one, and the writes that it is a part of. */
  session: Session | undefined;
  unit: UnitOfWork | undefined;
  /** The execution whose hook ran this one. */
  readonly parent: Execution | undefined;
  /** Set while it waits for the hook of one of the schema's own mutations. */
  customRoot?: CustomRoot | undefined;
  /** Set in a job or a route, and while it waits for an `@action`. Each operation that it runs then has its own time. */
  inAction: boolean;
  /** Throws once hooks have recursed too deeply anywhere in the request, even if one of them caught that. */
  refuseIfEndless(): void;
}

/** An execution that runs an operation. */
export interface OperationExecution extends Execution {
  readonly operation: Operation;
  readonly request: OperationRequest;
  /** What a query's actions gave. They run before its snapshot begins. */
  actionValues?: Map<Hole, Promise<unknown>>;
  /** The same operation for another caller, within this one. */
  as(auth: Auth): OperationExecution;
}

export function hasOperation(execution: Execution): execution is OperationExecution {
  return "operation" in execution;
}
