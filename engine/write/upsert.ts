import type { StoredField, StoredType } from "../../schema/model.ts";
import { uniqueKeys } from "../api/members.ts";
import { badInput } from "../engine-error.ts";
import { entryOf, keyInput, valuesIn, type RowKey } from "../keys.ts";
import type { Entries } from "../plan/late-values.ts";
import { findVisible, matchExisting } from "./match.ts";
import type { Unit } from "./unit.ts";

export async function upsert(
  unit: Unit,
  type: StoredType,
  input: Entries,
  on: string | null | undefined,
): Promise<RowKey> {
  const keys = uniqueKeys(type);
  const unique = on ? keys.get(on)! : [...keys.values()][0]!;

  const naming: Record<string, unknown> = {};
  for (const field of unique.fields)
    naming[field.name] = await namingValue(unit, field, entryOf(input, field.name));
  const absent = unique.fields.find(({ name }) => naming[name] === undefined || naming[name] === null);
  if (absent && on && unique.fields !== type.key.fields)
    throw badInput(`To match on ${on}, the input must give ${type.name}.${absent.name}.`);

  const key = absent ? null : await matchExisting(unit, type, unique, valuesIn(unique.fields, naming));
  if (!key) return unit.writes.create(unit, type, input);

  const changeable = Object.entries(input).filter(([name]) => {
    const field = type.fields.get(name) as StoredField;
    return field.visible.update && !field.immutable;
  });
  await unit.writes.update(unit, type, key, Object.fromEntries(changeable));
  return key;
}

async function namingValue(unit: Unit, field: StoredField, value: unknown): Promise<unknown> {
  if (field.kind === "value")
    return value === undefined && field.default?.kind === "value" ? field.default.value : value;
  const { connect, connectBy } = (value ?? {}) as Entries;
  const target = field.target as StoredType;
  return connectBy ? keyInput(target, await findVisible(unit, target, connectBy as Entries)) : connect;
}
