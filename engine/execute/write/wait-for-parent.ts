import type { StoredType } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { readColumns } from "./lookups.ts";
import { assign } from "./tables.ts";

/**
 * Say a membership went with its user, and its team was deleted later. It cannot come back with the user, so it joins
 * the team's delete, and comes back with that. Gives whether the row, which went at `time`, has such a parent.
 */
export async function waitForParent(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  time: unknown,
): Promise<boolean> {
  for (const { to, columns, onDelete } of type.references) {
    if (onDelete !== "CASCADE" || !to.deletedAt) continue;
    const parent = (await readColumns(unit, type, key, columns))!;
    const [deletedAt] = (await readColumns(unit, to, parent, [to.deletedAt.column])) ?? [];
    if (!deletedAt || deletedAt === time) continue;
    await assign(unit, type, [key], new Map([[type.deletedAt!.column, deletedAt]]));
    return true;
  }
  return false;
}
