import { columnsOf } from "../../../schema/ends.ts";
import type { Column, StoredField, StoredType } from "../../../schema/model.ts";
import { storedFields } from "../../api/members.ts";
import { memoize } from "../../base/memoize.ts";

export const guardedFields = memoize((type: StoredType) =>
  storedFields(type).filter(({ rules }) => rules.length > 0),
);

/** The fields whose rules hold for a write to some columns. `author` and `authorId` write each other. */
export function guardsOf(type: StoredType, columns: readonly Column[]): StoredField[] {
  return guardedFields(type).filter((field) => columnsOf(field).some((column) => columns.includes(column)));
}
