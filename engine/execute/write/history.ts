import type { EmbeddedType, StoredType, ValueField } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import { plainRow } from "../../plan/outputs.ts";
import { rowOf } from "../../plan/by-key.ts";
import { mustBeReferable } from "./exact-rows.ts";
import { insertRow } from "./tables.ts";
import type { UnitOfWork, Values } from "../context/unit-of-work.ts";

/** Keeps a row of a `@history` type as it is now. */
export async function addRevision(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  action: "CREATE" | "UPDATE" | "DELETE" | "RESTORE",
): Promise<void> {
  mustBeReferable(type, key);
  const { type: revisions, reference } = type.history!;
  const field = (name: string): ValueField => revisions.fields.get(name) as ValueField;
  const kept = (): string[] => [...(field("data").type as EmbeddedType).fields.keys()];
  const data = await unit.read(
    `revision ${type.name}`,
    (planning) => rowOf(planning, type, plainRow(type, kept())),
    key,
  );
  if (data === null) return;

  const sub = unit.execution.bindings.claims?.sub;
  const values: Values = new Map(reference.columns.map((column, index) => [column, key[index]]));
  values.set(field("at").column, unit.now);
  values.set(field("by").column, sub === undefined || sub === null ? null : String(sub));
  values.set(field("action").column, action);
  values.set(field("data").column, data);
  await insertRow(unit, revisions, values);
}
