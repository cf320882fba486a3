import type { StoredField, StoredType } from "../../../schema/model.ts";
import { storedFields } from "../../api/members.ts";
import { columnsOf } from "../../../schema/ends.ts";
import type { RowKey } from "../../api/keys.ts";
import type { Entries } from "../../base/is-object.ts";
import type { RowsByKey } from "../read/statements.ts";
import { defaultValue, invalidField } from "./field-values.ts";
import { firstSpelling, forgetSpelling, hasSpellings } from "./first-spellings.ts";
import { addRevision } from "./history.ts";
import { connectAwaited, requirePartner, verifyAfterwards } from "./integrity.ts";
import { hasManagedFields, stamp } from "./managed-fields.ts";
import { readRow } from "./lookups.ts";
import { writeNested } from "./nested.ts";
import { permitOtherSides, refuseClosedSides } from "./other-side.ts";
import { guardedByRow, permitAfterwards } from "./permissions.ts";
import { point } from "./references.ts";
import { gatherValues, splitInput, throughHook, writtenFields, type RowInput } from "./row-input.ts";
import type { Owner } from "./side.ts";
import { insertUnseen } from "./inserts.ts";
import { insertRow } from "./tables.ts";
import type { UnitOfWork, Values, RowWriteOptions } from "../context/unit-of-work.ts";
import { refuseTwins } from "./twins.ts";
import { shifting } from "./shifts.ts";
import { fillMadeDefaults } from "./made-defaults.ts";
import { refuseRoles } from "./account-rows.ts";

export async function create(
  unit: UnitOfWork,
  type: StoredType,
  given: Entries,
  options: RowWriteOptions = {},
): Promise<RowKey> {
  const { depth = 0 } = options;
  const { owner, input, checked, guarded, makesKey, unmet } = await newRow(unit, type, given, options);
  if (hasSpellings(unit, type)) spellAsAwaited(unit, type, owner.values);
  const insert = (): Promise<RowKey> => insertRow(unit, type, owner.values);
  const key = await (options.shifts ? shifting(unit, { ...owner, amongOthers: true }, insert) : insert());
  owner.key = key;
  for (const field of unmet)
    if (field.kind === "relation") requirePartner(unit, type, key, field.ends, field.name);
  if (checked) permitAfterwards(unit, type, key, "CREATE", guarded);
  verifyAfterwards(unit, type, key);
  // A key that the engine made is like no other.
  if (makesKey) owner.values.delete(type.key.columns[0]!);
  refuseTwins(unit, type, [key], owner.values);

  for (const [field, end, nested] of input.relations)
    if (end.kind !== "holds") await writeNested(unit, owner, field, end, nested, depth);
  if (type.history) await addRevision(unit, type, key, "CREATE");
  if (unit.hasHook(type, "afterCreate"))
    await unit.runHook(type, "afterCreate", await readRow(unit, type, key));
  if (unit.awaited.size > 0) await connectAwaited(unit, type, key);
  return key;
}

/**
 * Creates a row without learning its key, in a pipeline. The caller has made sure that nothing needs that key, and
 * that the type's rules read no other row. The function has the result's text after the commit.
 */
export async function createUnseen(
  unit: UnitOfWork,
  given: Entries,
  result: RowsByKey,
): Promise<() => string> {
  const { type } = result;
  const { owner, guarded, unmet } = await newRow(unit, type, given, {});
  if (unmet.length > 0) throw invalidField(unmet[0]!, "is required");
  return insertUnseen(unit, owner.values, result, guardedByRow(unit, "CREATE", [type, ...guarded]));
}

interface NewRow {
  readonly owner: Owner;
  readonly input: RowInput;
  /** Whether the caller's rules apply, and the written fields that have rules of their own. */
  readonly checked: boolean;
  readonly guarded: readonly StoredField[];
  readonly makesKey: boolean;
  /** The required references that have no value. */
  readonly unmet: readonly StoredField[];
}

/** Gathers all of a new row's values, and writes the rows that it points at. */
async function newRow(
  unit: UnitOfWork,
  type: StoredType,
  given: Entries,
  options: RowWriteOptions,
): Promise<NewRow> {
  const { parents = [], depth = 0 } = options;
  const checked = !options.unchecked && !unit.execution.caller.unrestricted;
  const guarded = checked ? writtenFields(type, given, parents, "CREATE") : [];
  if (checked) guardedByRow(unit, "CREATE", [type, ...guarded]);
  refuseClosedSides(unit, type, undefined, given);
  refuseRoles(unit, type, given);

  const owner: Owner = { type, key: undefined, values: new Map() };
  const input = splitInput(
    owner,
    unit.hasHook(type, "beforeCreate") ? await throughHook(unit, owner, given, parents) : given,
  );
  await gatherValues(unit, owner, input, parents, checked);
  for (const [field, end, nested] of input.relations)
    if (end.kind === "holds") await writeNested(unit, owner, field, end, nested, depth);
  if (checked) await permitOtherSides(unit, owner, given, parents);
  if (hasManagedFields(type))
    await stamp(unit, type, owner.values, ["createdAt", "updatedAt", "createdBy", "updatedBy"]);
  const makesKey = type.key.generated === "uuid" && !owner.values.has(type.key.columns[0]!);
  fillMadeDefaults(unit, type, owner.values);
  fillDefaults(unit, type, owner.values);

  // A required reference that is still missing may yet be set from its other side.
  const unmet = storedFields(type).filter(
    (field) =>
      field.kind === "relation" &&
      field.required &&
      !field.list &&
      columnsOf(field).every((column) => (owner.values.get(column) ?? null) === null),
  );
  for (const field of unmet) {
    if (type.key.fields.includes(field)) throw invalidField(field, "is a part of the key, so it is required");
    for (const end of field.kind === "relation" ? field.ends : [])
      if (end.kind === "holds") point(owner.values, end.relation, null);
  }
  return { owner, input, checked, guarded, makesKey, unmet };
}

function spellAsAwaited(unit: UnitOfWork, type: StoredType, values: Values): void {
  const { columns } = type.key;
  if (!columns.every((column) => values.has(column))) return;
  const given = columns.map((column) => values.get(column));
  firstSpelling(unit, type, given).forEach((part, at) => values.set(columns[at]!, part));
  forgetSpelling(unit, type, given);
}

/** Gives the value fields that have no value their defaults, and a text key its UUID unless the table makes one. */
function fillDefaults({ now, execution }: UnitOfWork, type: StoredType, values: Values): void {
  const { store, clock } = execution.runtime;
  const tableMakesKey = store.dialect.makesKey?.(type.table);
  for (const field of storedFields(type)) {
    if (field.kind !== "value" || values.has(field.column) || field.column.computed) continue;
    const isKey = type.key.fields[0] === field && !tableMakesKey;
    const value =
      field.managed === "version"
        ? 1
        : (defaultValue(field, now) ?? (isKey && type.key.generated === "uuid" ? clock.uuid() : undefined));
    if (value !== undefined) values.set(field.column, value);
  }
}
