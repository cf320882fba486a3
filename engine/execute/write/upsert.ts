import { visibilityOf } from "../../api/visibility.ts";
import type { StoredField, StoredType } from "../../../schema/model.ts";
import { uniqueKeys } from "../../api/members.ts";
import { badInput } from "../../base/engine-error.ts";
import { entryOf, keyInput, valuesIn, type RowKey } from "../../api/keys.ts";
import type { Entries } from "../../base/is-object.ts";
import { findVisible, matchExisting, matchWhere } from "./match.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { refuseOtherEmail } from "./account-rows.ts";

/** Stands for the key of a row that the input will create, at which no row can point yet. */
const NEW_ROW = Symbol("new row");

export async function upsert(
  unit: UnitOfWork,
  type: StoredType,
  input: Entries,
  on: string | null | undefined,
  shifts: boolean,
): Promise<RowKey> {
  const keys = uniqueKeys(type);
  const unique = on ? keys.get(on)! : [...keys.values()][0]!;

  const naming: Record<string, unknown> = {};
  for (const field of unique.fields)
    naming[field.name] = await namingValue(unit, field, entryOf(input, field.name));
  if (Object.values(naming).includes(NEW_ROW)) return unit.writes.create(unit, type, input);
  const absent = unique.fields.find(({ name }) => naming[name] === undefined || naming[name] === null);
  if (absent && on && unique.fields !== type.key.fields)
    throw badInput(`To match on ${on}, the input must give ${type.name}.${absent.name}.`);

  const key = absent ? null : await matchExisting(unit, type, unique, valuesIn(unique.fields, naming));
  const nests = Object.keys(input).some((name) => type.fields.get(name)?.kind === "relation");
  if (!key) return unit.writes.create(unit, type, input, { shifts: shifts || nests });

  const changeable = Object.entries(input).filter(([name]) => {
    const field = type.fields.get(name) as StoredField;
    return visibilityOf(field, unit.execution.caller.system).update && !field.immutable;
  });
  await unit.writes.update(unit, type, key, Object.fromEntries(changeable), { shifts });
  await refuseOtherEmail(unit, type, key, input);
  return key;
}

async function namingValue(unit: UnitOfWork, field: StoredField, value: unknown): Promise<unknown> {
  if (field.kind === "value")
    return value === undefined && field.default?.kind === "value" ? field.default.value : value;
  const { connect, connectBy, connectOrCreate, create } = (value ?? {}) as Entries;
  const target = field.target as StoredType;
  if (connectBy) return keyInput(target, await findVisible(unit, target, connectBy as Entries));
  if (!connectOrCreate) return create ? NEW_ROW : connect;
  const found = await matchWhere(unit, target, (connectOrCreate as Entries).where as Entries);
  return found ? keyInput(target, found) : NEW_ROW;
}
