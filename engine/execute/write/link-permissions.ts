import type { End, RelationField, StoredField, StoredType } from "../../../schema/model.ts";
import { oppositeField } from "../../../schema/ends.ts";
import type { RowKey } from "../../api/keys.ts";
import { EngineError } from "../../base/engine-error.ts";
import { forbidden } from "../../plan/visible-rows.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { permitAfterwards, permitNow } from "./permissions.ts";

/** A many-to-many or one-to-one link needs `UPDATE` on the row at each end, unless the relation has rules of its own. */
export async function permitLinkTo(
  unit: UnitOfWork,
  field: RelationField,
  end: End,
  partner: RowKey,
): Promise<void> {
  if (unit.execution.caller.unrestricted) return;
  const opposite = oppositeField(end);
  const guarded = opposite?.rules.length ? [opposite] : [];
  const needsRow = field.rules.length + guarded.length === 0 && !unit.changes.isNew(end.target, partner);
  if (!needsRow) return permitLinkAt(unit, end.target, partner, guarded);
  await permitNow(unit, end.target, partner, "UPDATE").catch((error: unknown) => {
    const name = `${field.owner.name}.${field.name}`;
    throw advised(
      error,
      `A link in ${name} needs UPDATE on the rows at both ends, unless ${name} has an @allow of its own.`,
    );
  });
}

/** Judges a change to a row's links by the rules of its own fields for them. For a new row, it is a part of its creation. */
export async function permitLinkAt(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  fields: readonly StoredField[],
): Promise<void> {
  const action = unit.changes.isNew(type, key) ? "CREATE" : "UPDATE";
  try {
    if (action === "CREATE" && fields.length > 0) permitAfterwards(unit, type, key, action, fields);
    else await permitNow(unit, type, key, action, fields);
  } catch (error) {
    // The name of a field that the caller can neither read nor write would be news to them.
    const { caller } = unit.execution;
    const [field] = fields;
    if (!field || !isForbidden(error)) throw error;
    if (!caller.may(field, "READ") && !caller.may(field, action)) throw forbiddenLink(type);
    throw advised(error, `This link is a part of that field, so it needs an @allow for ${action} there.`);
  }
}

export function forbiddenLink(to: StoredType): EngineError {
  return forbidden("UPDATE", `this link to ${to.name}`);
}

/** Adds to a refusal which rule would have allowed the write. */
export function advised(error: unknown, advice: string): unknown {
  return isForbidden(error) ? new EngineError("FORBIDDEN", `${error.message} ${advice}`) : error;
}

function isForbidden(error: unknown): error is EngineError {
  return error instanceof EngineError && error.code === "FORBIDDEN";
}
