import type { Reference, StoredType, ValueField } from "../../../schema/model.ts";
import { storedFields } from "../../api/members.ts";
import { EngineError } from "../../base/engine-error.ts";
import { describeRow, entryOf, type RowKey } from "../../api/keys.ts";
import type { Entries } from "../../base/is-object.ts";
import { memoize } from "../../base/memoize.ts";
import { addRevision } from "./history.ts";
import { verifyAfterwards } from "./integrity.ts";
import { expectNoLaterStamp, hasManagedFields, stamp } from "./managed-fields.ts";
import { readColumns, readRow } from "./lookups.ts";
import { writeNested } from "./nested.ts";
import { permitOtherSides, refuseClosedSides, showsColumns } from "./other-side.ts";
import { permitAfterwards, permitNow } from "./permissions.ts";
import { gatherValues, splitInput, throughHook, writtenFields } from "./row-input.ts";
import type { Owner } from "./side.ts";
import { assign, updateRow } from "./tables.ts";
import type { UnitOfWork, RowWriteOptions } from "../context/unit-of-work.ts";
import { refuseTwins } from "./twins.ts";
import { hasParked, shifting, unpark } from "./shifts.ts";
import { refuseRoles } from "./account-rows.ts";

const versionFields = memoize((type: StoredType) =>
  storedFields(type).filter((field): field is ValueField => field.managed === "version"),
);

/** Updates a row that is known to be there for the caller. */
export async function update(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  given: Entries,
  options: RowWriteOptions = {},
): Promise<void> {
  const { parents = [] } = options;
  if (hasParked(unit)) await unpark(unit, type, key);
  const checked = !options.unchecked && !unit.execution.caller.unrestricted;
  if (checked) {
    const guarded = writtenFields(type, given, parents, "UPDATE");
    await permitNow(unit, type, key, "UPDATE", [type, ...guarded]);
    permitAfterwards(unit, type, key, "UPDATE", guarded);
  }
  refuseClosedSides(unit, type, key, given);
  refuseRoles(unit, type, given);

  const owner: Owner = { type, key, values: new Map() };
  const changes = unit.hasHook(type, "beforeUpdate") ? await throughHook(unit, owner, given, parents) : given;
  const previous = unit.hasHook(type, "afterUpdate") ? await readRow(unit, type, key) : undefined;
  await storeChanges(unit, owner, changes, options, checked ? given : undefined);
  if (type.history) await addRevision(unit, type, key, "UPDATE");
  if (unit.hasHook(type, "afterUpdate"))
    await unit.runHook(type, "afterUpdate", await readRow(unit, type, key), previous);
}

/** Writes an update's values and relations. `judged` is the caller's own input, where their rules apply. */
export async function storeChanges(
  unit: UnitOfWork,
  owner: Owner,
  changes: Entries,
  { parents = [], depth = 0, orphaned = false, shifts = false }: RowWriteOptions = {},
  judged?: Entries,
): Promise<void> {
  const { type } = owner;
  const key = owner.key!;
  const input = splitInput(owner, changes);
  await gatherValues(unit, owner, input, parents, judged !== undefined);
  for (const field of versionFields(type))
    owner.values.set(field.column, await nextVersion(unit, type, key, field, entryOf(changes, field.name)));
  for (const [field, end, nested] of input.relations)
    if (end.kind === "holds") await writeNested(unit, owner, field, end, { ...nested, update: null }, depth);
  if (judged) await permitOtherSides(unit, owner, judged, parents);
  if (hasManagedFields(type)) await stamp(unit, type, owner.values, ["updatedAt", "updatedBy"]);
  if (unit.transaction.pipeline) await expectNoLaterStamp(unit, type, key);

  const onlyUnlinks = orphaned && showsNoMore(owner, parents[0]!.end.relation);
  const amongOthers = shifts || depth > 0 || input.relations.some(([, , nested]) => nested.update);
  await shifting(unit, { ...owner, amongOthers }, () =>
    onlyUnlinks ? assign(unit, type, [key], owner.values) : updateRow(unit, type, key, owner.values),
  );
  refuseTwins(unit, type, [key], owner.values);
  owner.values.clear();
  verifyAfterwards(unit, type, key);

  // A nested update can lead back to this row, so it waits until the row's own changes are stored.
  for (const [field, end, nested] of input.relations)
    await writeNested(
      unit,
      owner,
      field,
      end,
      end.kind === "holds" ? { update: nested.update } : nested,
      depth,
    );
}

/** Whether all that can be seen of an update is the change to one reference: no stamp, version or revision. */
function showsNoMore({ type, values }: Owner, reference: Reference): boolean {
  const { columns } = reference;
  const isShared = type.references.some(
    (other) => other !== reference && other.columns.some((column) => columns.includes(column)),
  );
  return values.size === columns.length && !type.history && !isShared && !showsColumns(type, reference);
}

/** Makes the same update to many rows: by one statement, where nothing about it depends on the row. */
export async function updateAll(
  unit: UnitOfWork,
  type: StoredType,
  keys: readonly RowKey[],
  given: Entries,
  options: RowWriteOptions = {},
): Promise<void> {
  refuseRoles(unit, type, given);
  const owner: Owner = { type, key: keys[0], values: new Map() };
  const input = keys.length > 1 && isUneventful(unit, type, options) ? splitInput(owner, given) : undefined;
  if (
    !input ||
    input.relations.length > 0 ||
    input.values.some(([field, , added]) => added || field.password)
  ) {
    const each = { ...options, shifts: keys.length > 1 };
    for (const key of keys) await update(unit, type, key, given, each);
    return;
  }

  await gatherValues(unit, owner, input, options.parents ?? [], false);
  await stamp(unit, type, owner.values, ["updatedAt", "updatedBy"]);
  if (owner.values.size > 0) await assign(unit, type, keys, owner.values);
  refuseTwins(unit, type, keys, owner.values);
  for (const key of keys) verifyAfterwards(unit, type, key);
}

/** Whether no rule, hook, subscriber, version or history needs to hear of each row. */
function isUneventful(unit: UnitOfWork, type: StoredType, { unchecked }: RowWriteOptions): boolean {
  const unguarded = unchecked || unit.execution.caller.unrestricted;
  return unguarded && !hasParked(unit) && !unit.observed && !type.history && versionFields(type).length === 0;
}

async function nextVersion(
  unit: UnitOfWork,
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
