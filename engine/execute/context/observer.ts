import type { StoredType } from "../../../schema/model.ts";
import type { Change, RowName } from "./changes.ts";
import type { UnitOfWork } from "./unit-of-work.ts";

/** Follows a runtime's writes. With no observer, writes do none of the work of finding both ends of a link. */
export interface WriteObserver {
  /** The rows are still as they were. Each change is the very object that the unit will list, if it stands. */
  beforeDelete?(unit: UnitOfWork, changes: readonly Change[]): Promise<void>;
  /** The rows are about to lose a link to a row of the type `from`, and may go out of someone's sight with it. */
  beforeUnlink?(unit: UnitOfWork, rows: readonly RowName[], from: StoredType): Promise<void>;
  /** All writes and checks are done, and the transaction is still open. It may yet fail, or be run again. */
  beforeCommit?(unit: UnitOfWork): Promise<void>;
  /** Called in commit order. It must not throw. */
  committed?(unit: UnitOfWork): void;
}
