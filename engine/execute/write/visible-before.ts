import type { StoredType } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import type { EngineError } from "../../base/engine-error.ts";
import { memoize } from "../../base/memoize.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { hiddenBefore, pathHasChanged } from "./authority.ts";

/** A row that the root field has used, with the error that it would have got had the row been hidden. */
type Use = readonly [key: RowKey, missing: () => EngineError];

const usesOf = memoize<UnitOfWork, Map<StoredType, Use[]>>(() => new Map());

/**
 * A row that is visible now may be connected or copied only if it also was before the root field. Otherwise a write
 * could make a membership, connect what that shows, and mend the membership before any rule judges it.
 */
export function requireVisibleBefore(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  missing: () => EngineError,
): void {
  if (!unit.execution.caller.rulesFor(type, "READ")?.every(({ where }) => where)) return;
  if (!pathHasChanged(unit, type) || unit.changes.isNew(type, key)) return;

  const waiting = usesOf(unit);
  if (!waiting.get(type)?.push([key, missing])) waiting.set(type, [[key, missing]]);
  async function judge(): Promise<void> {
    const uses = waiting.get(type);
    if (!uses) return;
    waiting.delete(type);
    const [first] = await hiddenBefore(
      unit,
      type,
      uses.map(([each]) => each),
    );
    if (first !== undefined) throw uses[first]![1]();
  }
  // A refusal by a rule runs `atEnd` first, so that a hidden row reads the same as a missing one.
  for (const checks of [unit.afterField, unit.atEnd]) checks.add(`visible before ${type.name}`, judge);
}
