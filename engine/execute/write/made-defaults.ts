import type { StoredType, ValueField } from "../../../schema/model.ts";
import { storedFields } from "../../api/members.ts";
import { generatedId } from "../../base/generated-id.ts";
import { memoize } from "../../base/memoize.ts";
import { claimAs, claimAsList, claimIn } from "../../plan/claims.ts";
import type { UnitOfWork, Values } from "../context/unit-of-work.ts";
import { fieldValue, invalidField } from "./field-values.ts";

const madeFields = memoize((type: StoredType) =>
  storedFields(type).filter(
    (field): field is ValueField => field.kind === "value" && field.made !== undefined,
  ),
);

/** Fills the fields that create leaves out and whose default is a new id, or a claim of the caller's. */
export function fillMadeDefaults(unit: UnitOfWork, type: StoredType, values: Values): void {
  for (const field of madeFields(type)) {
    const made = field.made!;
    if (values.has(field.column) || field.type.kind === "embedded") continue;
    const value =
      made.kind === "id"
        ? generatedId(made, unit.now, unit.execution.runtime.clock)
        : (field.list ? claimAsList : claimAs)(
            claimIn(unit.execution.bindings.claims, made.name),
            field.type,
          );
    if (value !== undefined) values.set(field.column, fieldValue(field, value, unit));
    else if (made.kind === "claim" && field.required && !field.list)
      throw invalidField(field, `is required, and the caller has no claim \`${made.name}\` to fill it`);
  }
}
