import type { End } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { keysWhere } from "./lookups.ts";

/**
 * Where a link's two ends are its key, a soft-deleted link stands in the way of a new one, and is removed for good.
 * Restoring it instead would bring back its old values, such as a role, past the rules and hooks of a create.
 */
export async function clearDeletedLink(
  unit: UnitOfWork,
  end: Extract<End, { kind: "linked" }>,
  pair: RowKey,
): Promise<void> {
  const through = end.relation.through!;
  const columns = [...end.near.columns, ...end.far.columns];
  const { key, deletedAt } = through;
  if (!deletedAt || !key.columns.every((column) => columns.includes(column))) return;
  const deleted = await keysWhere(unit, through, columns, [pair], "all");
  if (deleted.length > 0) await unit.writes.remove(unit, through, deleted, { force: true, unchecked: true });
}
