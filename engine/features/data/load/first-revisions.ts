import type { EmbeddedType, StoredType, ValueField } from "../../../../schema/model.ts";
import { insertTuples } from "../../../execute/write/inserts.ts";
import { ALWAYS } from "../../../plan/logic.ts";
import { plainRow } from "../../../plan/outputs.ts";
import { selectByKeys } from "../../../sql/select.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import type { StoredRow } from "./verify-rows.ts";

const ROWS_AT_ONCE = 1000;

/** Starts the history of loaded rows with what they hold now. */
export async function addFirstRevisions(
  unit: UnitOfWork,
  type: StoredType,
  rows: readonly StoredRow[],
  now: string,
): Promise<void> {
  const { type: revisions, reference } = type.history!;
  const fields = ["at", "action", "data"].map((name) => revisions.fields.get(name) as ValueField);
  const columns = [...reference.columns, ...fields.map(({ column }) => column)];
  const kept = [...(fields[2]!.type as EmbeddedType).fields.keys()];

  for (let start = 0; start < rows.length; start += ROWS_AT_ONCE) {
    const keys = rows.slice(start, start + ROWS_AT_ONCE).map(({ key }) => key);
    const found = await unit.statement(
      "rows",
      `first revisions ${type.name}`,
      (_, dialect) => selectByKeys(dialect, type, ALWAYS, plainRow(type, kept)),
      [keys],
    );
    const tuples = found
      .sort(([a], [b]) => Number(a) - Number(b))
      .map(([position, data]) => [...keys[Number(position)]!, now, "CREATE", JSON.parse(data as string)]);
    await insertTuples(unit, revisions.table, columns, tuples);
  }
}
