import type { StoredType } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import { idsOf } from "../../base/id-of.ts";
import { given } from "../../plan/bindings.ts";
import { byKey, keyOutput, namedByNumber } from "../../plan/by-key.ts";
import { insertInto, updateWhere } from "../../sql/modify.ts";
import type { UnitOfWork, Values } from "../context/unit-of-work.ts";
import { ignored } from "./exact-rows.ts";
import { movingKey, mustBeChosen, noteMove } from "./moving-rows.ts";
import { explained } from "./violations.ts";

// The statements of `tables.ts` for rows that move, each of which must say where its row now is.

export async function insertMoving(unit: UnitOfWork, type: StoredType, values: Values): Promise<RowKey> {
  if (values.has(type.key.columns[0]!)) throw namedByNumber(type);
  const text = await unit.statement(
    "value",
    `insert ${type.name} ${idsOf(values.keys())}`,
    (_, dialect) => insertInto(dialect, type.table, [...values.keys()], keyOutput(type)),
    [...values.values()],
  );
  return movingKey(unit, type, written(unit, type, text));
}

export async function updateMoving(
  unit: UnitOfWork,
  type: StoredType,
  keys: readonly RowKey[],
  values: Values,
): Promise<void> {
  mustBeChosen(type, keys);
  const columns = [...values.keys()];
  try {
    for (const key of keys) {
      const text = await unit.statement(
        "value",
        `move ${idsOf(columns)}`,
        (planning, dialect) =>
          updateWhere(
            dialect,
            type.table,
            columns,
            byKey(planning, type, given(columns.length)),
            keyOutput(type),
          ),
        [...values.values(), key],
      );
      noteMove(unit, type, key, written(unit, type, text).at(-1) as string);
    }
  } catch (error) {
    throw explained(error, type);
  }
}

function written(unit: UnitOfWork, type: StoredType, returned: unknown): RowKey {
  if (typeof returned !== "string") throw ignored(type.name);
  unit.changes.wrote(type.table);
  return JSON.parse(returned) as RowKey;
}
