import type {
  Action,
  End,
  RelationField,
  StoredField,
  StoredType,
  ValueField,
} from "../../../schema/model.ts";
import { columnsOf } from "../../../schema/ends.ts";
import { isJsonNumber } from "../../../schema/scalars/storages.ts";
import type { Entries } from "../../base/is-object.ts";
import { hashPassword } from "../../base/password.ts";
import { updateMembers } from "../../api/members.ts";
import { addDecimals, printDecimal, toDecimal } from "../../base/decimal.ts";
import { EngineError } from "../../base/engine-error.ts";
import { point } from "./references.ts";
import type { Owner } from "./side.ts";
import { fileColumns, type Upload } from "./stored-file.ts";
import { keyEntries, keyInput, type RowKey } from "../../api/keys.ts";
import { fieldValue, invalidField, unknownField } from "./field-values.ts";
import { guardedFields, guardsOf } from "./guarded-columns.ts";
import { isThere } from "./integrity.ts";
import { readColumns, storedKey } from "./lookups.ts";
import { nestedInputs } from "./nested.ts";
import { permitEmbedded } from "./permissions.ts";
import type { ParentReference, UnitOfWork } from "../context/unit-of-work.ts";
import { appended, bytesChange } from "./bytes-change.ts";

/** What create and update have in common: an input, taken apart. */
export interface RowInput {
  /** The fields that the input gives a value, with it. */
  readonly values: (readonly [ValueField, unknown, added: boolean])[];
  readonly relations: (readonly [RelationField, End, Entries])[];
}

/** The fields that an input and its parents write, for their rules. */
export function writtenFields(
  type: StoredType,
  input: Entries,
  parents: readonly ParentReference[],
  action: Action,
): StoredField[] {
  if (guardedFields(type).length === 0) return [];
  const members = updateMembers(type);
  const given = Object.keys(input).flatMap((name) =>
    input[name] === undefined ? [] : (members.get(name)?.field ?? []),
  );
  const isWritten = (field: StoredField): boolean => action === "CREATE" || !type.key.fields.includes(field);
  const named = [...given, ...parents.flatMap(({ end }) => end.relation.field ?? [])].filter(isWritten);
  const columns = [...named.flatMap(columnsOf), ...parents.flatMap(({ end }) => end.relation.columns)];
  const sharing = guardsOf(type, columns).filter(isWritten);
  return [...new Set([...named.filter(({ rules }) => rules.length > 0), ...sharing])];
}

/** Lets a hook change the input. It sees the key and the parents as fields, but cannot change those. */
export async function throughHook(
  unit: UnitOfWork,
  { type, key }: Owner,
  input: Entries,
  parents: readonly ParentReference[],
): Promise<Entries> {
  const fixed: Record<string, unknown> = key ? keyEntries(type, key) : {};
  for (const { end, key: partner } of parents) {
    const { field } = end.relation;
    const part = partner ? { connect: keyInput(end.target, partner) } : { disconnect: true };
    if (field) fixed[field.name] = field.target.kind === "stored" ? part : { [end.target.name]: part };
  }

  const hook = key ? "beforeUpdate" : "beforeCreate";
  const changed = await unit.runHook(type, hook, { ...input, ...fixed });
  if (typeof changed !== "object" || changed === null)
    throw new EngineError("HOOK_FAILED", `${type.name}.${hook} must return an input, or nothing.`);
  return Object.fromEntries(Object.entries(changed).filter(([name]) => !Object.hasOwn(fixed, name)));
}

export function splitInput({ type, key }: Owner, input: Entries): RowInput {
  const members = updateMembers(type);
  const parts: RowInput = { values: [], relations: [] };
  for (const name of Object.keys(input)) {
    const member = members.get(name);
    const value = input[name];
    if (!member) throw unknownField(type, name);
    const { field, kind } = member;
    if (value === undefined || (key && type.key.fields.includes(field))) continue;

    if (field.kind === "value") {
      if (kind === "add" && Object.hasOwn(input, field.name))
        throw invalidField(field, `cannot be both set and added to`);
      if (kind === "add" && value === null) throw invalidField(field, "cannot have null added to it");
      if (!(value === null && !key && type.key.generated && type.key.fields[0] === field))
        parts.values.push([field, ...(bytesChange(field, value) ?? ([value, kind === "add"] as const))]);
    } else if (value !== null || key || field.required) {
      for (const [end, nested] of nestedInputs(field, value)) parts.relations.push([field, end, nested]);
    }
  }
  return parts;
}

/** Checks the given values and puts them, and the parents, among the owner's values. */
export async function gatherValues(
  unit: UnitOfWork,
  owner: Owner,
  { values }: RowInput,
  parents: readonly ParentReference[],
  checked: boolean,
): Promise<void> {
  const { type, key } = owner;
  const referred: [StoredType, RowKey][] = [];
  const context = {
    now: unit.now,
    refers: (target: StoredType, row: RowKey) => void referred.push([target, row]),
  };

  for (const [field, given, added] of values) {
    if (field.managed === "version" && key) continue;
    if (field.column.computed) throw invalidField(field, "is computed, so it cannot be written");
    if (checked) permitEmbedded(unit, field, given, key ? "UPDATE" : "CREATE");
    const known = referred.length;
    let value = added ? await sum(unit, owner, field, given) : fieldValue(field, given, context);
    if (referred.length > known) {
      // An embedded object holds each key as its row spells it, so it is made again once those are known.
      for (const row of referred.slice(known)) row[1] = await storedKey(unit, ...row);
      let next = known;
      value = fieldValue(field, given, { now: unit.now, refers: () => referred[next++]![1] });
    }
    if (field.bytes) for (const part of fileColumns(field, value as Upload | null)) owner.values.set(...part);
    else
      owner.values.set(
        field.column,
        field.password && value !== null ? await hashPassword(value as string) : value,
      );
  }

  // A reference can also be set through a value field that shares its column.
  for (const { to, columns, constrained } of type.references) {
    if (!constrained || !columns.every((column) => (owner.values.get(column) ?? null) !== null)) continue;
    const row = await storedKey(
      unit,
      to,
      columns.map((column) => owner.values.get(column)),
    );
    for (const [at, column] of columns.entries()) owner.values.set(column, row[at]);
    referred.push([to, row]);
  }
  for (const [target, row] of referred) await isThere(unit, target, row);

  for (const { end, key: partner } of parents) {
    for (const other of end.relation.field?.ends ?? [])
      if (other.kind === "holds" && other.relation !== end.relation)
        point(owner.values, other.relation, null);
    point(owner.values, end.relation, partner);
  }
}

/** Nothing else can write between this read and the update, so the addition is atomic. */
async function sum(
  unit: UnitOfWork,
  { type, key }: Owner,
  field: ValueField,
  amount: unknown,
): Promise<unknown> {
  const [current] = (key && (await readColumns(unit, type, key, [field.column]))) ?? [];
  try {
    return fieldValue(field, sumOf(field, current, amount), unit);
  } catch (error) {
    // The scalar's own message would give away the stored value, which the caller may not be able to read.
    throw (error as EngineError).code === "BAD_USER_INPUT"
      ? invalidField(field, "would be out of range after the addition")
      : error;
  }
}

export function sumOf({ column: { storage } }: ValueField, current: unknown, amount: unknown): unknown {
  if (storage === "blob") return appended(current, amount);
  if (isJsonNumber(storage)) return Number(current ?? 0) + Number(amount);
  return printDecimal(addDecimals(toDecimal(current ?? 0), toDecimal(amount)));
}
