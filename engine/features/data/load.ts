import type { StoredType } from "../../../schema/model.ts";
import { badInput } from "../../base/engine-error.ts";
import { entryOf } from "../../api/keys.ts";
import { isObject, type Entries } from "../../base/is-object.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { loadRows, typeNamed } from "./load/load-rows.ts";
import type { Loader } from "./load/loader.ts";
import { ownRowsNamed, putOwnRow } from "./own-rows.ts";

/** Type names and their rows. A relation is a key or a list of keys, on either side. */
export type Data = Readonly<Record<string, readonly Readonly<Record<string, unknown>>[]>>;

/** Stores all the rows or none. With `onlyIfEmpty`, a database that has any row is left alone. */
export async function loadData(runtime: Runtime, data: Data, onlyIfEmpty = false): Promise<void> {
  if (!isObject(data))
    throw badInput(
      'Data is an object of type names and their rows, such as { "User": [{ "name": "Ann" }] }.',
    );
  await loadRows(runtime, { onlyIfEmpty }, async (loader, unit) => {
    for (const [name, rows] of Object.entries(data)) {
      const own = ownRowsNamed(name);
      const origin = (index: number): string => `${name} row ${index + 1}`;
      if (!own) addRows(loader, typeNamed(runtime.model, name), rows);
      else
        for (const [position, row] of [rows ?? []].flat().entries())
          await putOwnRow(own, unit, isObject(row) ? row : {}, { origin, position });
    }
  });
}

function addRows(loader: Loader, type: StoredType, rows: readonly Entries[]): void {
  if (!Array.isArray(rows)) throw badInput(`${type.name} must be a list of rows.`);
  const origin = (index: number): string => `${type.name} row ${index + 1}${keyIn(type, rows[index])}`;
  loader.mention(type);
  for (const [index, row] of rows.entries()) {
    if (!isObject(row)) throw badInput(`${origin(index)}: A row is an object of field names and values.`);
    loader.add(type, Object.keys(row), Object.values(row), origin, index);
  }
}

function keyIn(type: StoredType, row: unknown): string {
  const parts = type.key.fields.flatMap(({ name }) => {
    const value = isObject(row) ? entryOf(row, name) : undefined;
    return typeof value === "string" || typeof value === "number" ? [`${name} ${JSON.stringify(value)}`] : [];
  });
  return parts.length > 0 ? ` (${parts.join(", ")})` : "";
}
