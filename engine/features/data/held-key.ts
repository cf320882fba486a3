import type { Reference } from "../../../schema/model.ts";
import { isJsonNumber } from "../../../schema/scalars/storages.ts";
import type { RowKey } from "../../api/keys.ts";

/** A target's key as the reference's columns hold it. A declared field may hold a whole number as text, or the reverse. */
export function heldKey({ columns, to }: Reference, key: RowKey): RowKey {
  return columns.map(({ storage }, at) => {
    if (storage === to.key.columns[at]!.storage) return key[at];
    const isNumber = isJsonNumber(storage) && Number.isFinite(Number(key[at]));
    return isNumber ? Number(key[at]) : String(key[at]);
  });
}
