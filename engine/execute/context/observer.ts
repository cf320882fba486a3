import type { StoredType } from "../../../schema/model.ts";
import type { Change, RowName } from "./changes.ts";
import type { UnitOfWork } from "./unit-of-work.ts";

/** Follows a runtime's writes. Writes do only as much work for it as it asks for. */
export interface WriteObserver {
  /** Set while it has no use for the list of changes. If none has, `beforeCommit` may not be called. */
  readonly ignoresChanges?: boolean;
  /** Whether it has no use for this unit's list of changes, though it must hear of its commit. */
  ignoresChangesOf?(unit: UnitOfWork): boolean;
  /** Whether it has a use for images of the table's rows. */
  follows?(unit: UnitOfWork, table: string): boolean;
  /** The rows are still as they were. Each change is the very object that the unit will list, if it stands. */
  beforeDelete?(unit: UnitOfWork, changes: readonly Change[]): Promise<void>;
  /** The rows are about to lose a link to a row of the type `from`, and may go out of someone's sight with it. */
  beforeUnlink?(unit: UnitOfWork, rows: readonly RowName[], from: StoredType): Promise<void>;
  /** All writes and checks are done, and the transaction is still open. It may yet fail, or be run again. */
  beforeCommit?(unit: UnitOfWork): Promise<void>;
  /** Called in commit order. It must not throw. */
  committed?(unit: UnitOfWork): void;
}
