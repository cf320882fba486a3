import type { StoredType } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import type { Values } from "../context/unit-of-work.ts";

/** The row whose relations are being written. Its own columns wait in `values`, to be stored in one statement. */
export interface Owner {
  readonly type: StoredType;
  /** Undefined until a new row has been inserted. */
  key: RowKey | undefined;
  readonly values: Values;
}

/** One row's side of a relation. Both sides of it agree after each call. */
export interface Side {
  /** All partners that are not deleted, whether the caller can see them or not. */
  partners(): Promise<RowKey[]>;
  has(partner: RowKey): Promise<boolean>;
  attach(partner: RowKey): Promise<void>;
  /** `leaving` says that the partner is about to be deleted, which is then the only change to it. */
  detach(partner: RowKey, leaving?: boolean): Promise<void>;
}
