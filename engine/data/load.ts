import type { RelationField, StoredType } from "../../schema/model.ts";
import { badInput } from "../engine-error.ts";
import { keyFrom, type RowKey } from "../keys.ts";
import { begin } from "../operation/execute.ts";
import type { Runtime } from "../runtime.ts";
import { fillDefaults } from "../write/create.ts";
import { fieldValue, unknownField } from "../write/field-values.ts";
import { stamp } from "../write/kept.ts";
import { firstOf } from "../write/lookups.ts";
import { ALWAYS } from "../plan/logic.ts";
import { constant } from "../plan/outputs.ts";
import { point } from "../write/sides.ts";
import { addLink, insertRow, updateRow } from "../write/tables.ts";
import { transact } from "../write/transact.ts";
import type { Unit, Values } from "../write/unit.ts";

/** Type names and their rows. A relation is a key or a list of keys, on either side. */
export type Data = Readonly<Record<string, readonly Readonly<Record<string, unknown>>[]>>;

/** Stores all the rows or none. With `onlyIfEmpty`, a database that has any row is left alone. */
export function loadData(runtime: Runtime, data: Data, onlyIfEmpty = false): Promise<void> {
  const load = async (unit: Unit): Promise<void> => {
    for (const type of onlyIfEmpty ? runtime.model.types.values() : []) {
      if (await unit.read(`any ${type.name}`, () => firstOf(type, ALWAYS, constant(true)), [])) return;
    }
    const later: (() => Promise<void>)[] = [];
    for (const [name, rows] of Object.entries(data)) {
      const type = runtime.model.types.get(name);
      if (!type) throw badInput(`The schema has no type ${name}.`);
      for (const row of rows) await loadRow(unit, type, row, later);
    }
    for (const link of later) await link();
  };
  return transact(begin(runtime, undefined), load, true);
}

async function loadRow(
  unit: Unit,
  type: StoredType,
  row: Data[string][number],
  later: (() => Promise<void>)[],
): Promise<void> {
  const values: Values = new Map();
  const others: [RelationField, RowKey][] = [];
  for (const [name, value] of Object.entries(row)) {
    const field = type.fields.get(name);
    if (!field || field.kind === "resolved") throw unknownField(type, name);
    if (field.kind === "value") values.set(field.column, fieldValue(field, value, unit));
    else if (value === null) continue;
    else if (field.ends[0]!.kind === "holds")
      point(values, field.ends[0]!.relation, keyFrom(field.ends[0]!.target, value));
    else for (const item of [value].flat()) others.push([field, keyFrom(field.ends[0]!.target, item)]);
  }
  await stamp(unit, type, values, ["createdAt", "updatedAt"]);
  fillDefaults(type, values, unit.now);
  const key = await insertRow(unit, type, values);

  for (const [{ ends }, partner] of others) {
    const end = ends[0]!;
    later.push(() =>
      end.kind === "linked"
        ? addLink(unit, end, key, partner)
        : updateRow(
            unit,
            end.target,
            partner,
            new Map(end.relation.columns.map((column, index) => [column, key[index]])),
          ),
    );
  }
}
