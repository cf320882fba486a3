import type { Model, StoredField } from "../../../schema/model.ts";
import { columnsOf } from "../../../schema/ends.ts";
import type { ColumnRecord, TableRecord } from "./record.ts";

/** The field that has this column and no other. */
export function fieldOfColumn(
  model: Model,
  table: TableRecord,
  { name }: ColumnRecord,
): StoredField | undefined {
  return [...(model.types.get(table.type?.name ?? "")?.fields.values() ?? [])]
    .filter((field) => field.kind !== "resolved")
    .find((field) => columnsOf(field).length === 1 && columnsOf(field)[0]!.name === name);
}
