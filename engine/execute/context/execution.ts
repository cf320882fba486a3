import type { PlanRequest } from "../../plan/plan-cache.ts";
import type { Session } from "../../store/session.ts";
import type { Runtime } from "./runtime.ts";
import type { UnitOfWork } from "./unit-of-work.ts";
import type { Operation } from "../document/documents.ts";

/** One request as it runs. */
export interface Execution extends PlanRequest {
  readonly runtime: Runtime;
  /** Absent for the engine's own work, such as loading rows. */
  readonly operation: Operation | undefined;
  /** How many operations it is inside, by way of hooks. */
  readonly level: number;
  /** The snapshot or transaction that it reads, once it has one, and the writes that it is a part of. */
  session: Session | undefined;
  unit: UnitOfWork | undefined;
}
