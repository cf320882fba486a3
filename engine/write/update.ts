import type { StoredType, ValueField } from "../../schema/model.ts";
import { storedFields } from "../api/members.ts";
import { EngineError } from "../engine-error.ts";
import { describeRow, entryOf, type RowKey } from "../keys.ts";
import { memoize } from "../memoize.ts";
import type { Entries } from "../plan/late-values.ts";
import { addRevision } from "./history.ts";
import { verifyAfterwards } from "./integrity.ts";
import { hasKeptFields, stamp } from "./kept.ts";
import { readColumns, readRow } from "./lookups.ts";
import { writeNested } from "./nested.ts";
import { permitAfterwards, permitNow } from "./permissions.ts";
import { gatherValues, takeApart, throughHook, writtenFields } from "./row-input.ts";
import type { Owner } from "./sides.ts";
import { updateRow } from "./tables.ts";
import type { Unit, WriteOptions } from "./unit.ts";

const versionFields = memoize((type: StoredType) =>
  storedFields(type).filter((field): field is ValueField => field.kept === "version"),
);

/** Updates a row that is known to be there for the caller. */
export async function update(
  unit: Unit,
  type: StoredType,
  key: RowKey,
  given: Entries,
  options: WriteOptions = {},
): Promise<void> {
  const { ties = [], depth = 0 } = options;
  const checked = !options.unchecked && !unit.execution.caller.unrestricted;
  if (checked) {
    const guarded = writtenFields(type, given, ties, "UPDATE");
    await permitNow(unit, type, key, "UPDATE", guarded);
    permitAfterwards(unit, type, key, "UPDATE", guarded);
  }

  const owner: Owner = { type, key, values: new Map() };
  const changes = unit.hasHook(type, "beforeUpdate") ? await throughHook(unit, owner, given, ties) : given;
  const input = takeApart(owner, changes);
  await gatherValues(unit, owner, input, ties, checked);
  for (const field of versionFields(type))
    owner.values.set(field.column, await nextVersion(unit, type, key, field, entryOf(changes, field.name)));
  for (const [field, end, nested] of input.relations)
    if (end.kind === "holds") await writeNested(unit, owner, field, end, nested, depth);
  if (hasKeptFields(type)) await stamp(unit, type, owner.values, ["updatedAt", "updatedBy"]);

  await updateRow(unit, type, key, owner.values);
  owner.values.clear();
  verifyAfterwards(unit, type, key);

  for (const [field, end, nested] of input.relations)
    if (end.kind !== "holds") await writeNested(unit, owner, field, end, nested, depth);
  if (type.history) await addRevision(unit, type, key, "UPDATE");
  if (unit.hasHook(type, "afterUpdate"))
    await unit.runHook(type, "afterUpdate", await readRow(unit, type, key));
}

async function nextVersion(
  unit: Unit,
  type: StoredType,
  key: RowKey,
  field: ValueField,
  expected: unknown,
): Promise<number> {
  const [stored] = (await readColumns(unit, type, key, [field.column])) ?? [];
  if (expected !== undefined && expected !== null && expected !== stored) {
    throw new EngineError(
      "CONFLICT",
      `${describeRow(type, key)} has changed since ${field.name} ${String(expected)}. Read it again, then repeat the update.`,
    );
  }
  return Number(stored ?? 0) + 1;
}
