import type { StoredType } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import type { Auth } from "../../plan/caller.ts";
import type { UnitOfWork } from "./unit-of-work.ts";

/** A field of the schema's own `Mutation`, while its hook runs. */
export interface CustomRoot {
  /** Has its result read under another caller's rules. */
  readAs(auth: Auth): void;
  /** Called by the operations of its hook, while the rows are still as they were. */
  beforeDelete(unit: UnitOfWork, type: StoredType, keys: readonly RowKey[]): Promise<void>;
}
