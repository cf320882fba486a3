import type { Accounts, StoredField, StoredType } from "../../../schema/model.ts";
import { entryOf, type RowKey } from "../../api/keys.ts";
import { details, EngineError } from "../../base/engine-error.ts";
import type { Entries } from "../../base/is-object.ts";
import type { UnitOfWork, Values } from "../context/unit-of-work.ts";
import { defaultValue } from "./field-values.ts";
import { readColumns } from "./lookups.ts";

// What holds for the rows of the `@accounts` type, whatever the rules say.

export function accountsIn(unit: UnitOfWork, type: StoredType): Accounts | undefined {
  const { accounts } = unit.execution.runtime.model;
  return accounts?.type === type ? accounts : undefined;
}

/** Whether the field holds an account's roles, and the caller is no admin. */
export function isBarredRoles({ execution: { runtime, caller } }: UnitOfWork, field: StoredField): boolean {
  return field === runtime.model.accounts?.roles && !caller.isAdmin;
}

/** Judges the caller's own input, before any hook adds to it: hooks may give roles. */
export function refuseRoles(unit: UnitOfWork, type: StoredType, given: Entries): void {
  const roles = accountsIn(unit, type)?.roles;
  if (!roles || !isBarredRoles(unit, roles) || entryOf(given, roles.name) === undefined) return;
  throw new EngineError("FORBIDDEN", `Only an admin may write ${type.name}.roles.`, details(type, [roles]));
}

/** To restore an account is to give it its roles again. */
export async function refuseRestoredRoles(unit: UnitOfWork, type: StoredType, key: RowKey): Promise<void> {
  const roles = accountsIn(unit, type)?.roles;
  if (!roles || !isBarredRoles(unit, roles)) return;
  const [held] = (await readColumns(unit, type, key, [roles.column])) as [string[] | null];
  const everyones = (defaultValue(roles, unit.now) ?? []) as string[];
  if (held?.some((role) => !everyones.includes(role)))
    throw new EngineError("FORBIDDEN", `Only an admin may restore a ${type.name} that has roles.`);
}

/** An upsert's input has to hold an email. Where it finds its row, it must not seem to have changed that. */
export async function refuseOtherEmail(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  given: Entries,
): Promise<void> {
  const email = accountsIn(unit, type)?.email;
  if (!email) return;
  const [stored] = (await readColumns(unit, type, key, [email.column])) ?? [];
  if (String(stored).toLowerCase() === String(given.email).toLowerCase()) return;
  const message = `${type.name}.email changes only once its owner has confirmed the new address.`;
  throw new EngineError("FORBIDDEN", message, details(type, [email]));
}

/** Lets logins follow a write. Without `values`, the rows are being deleted for good. */
export async function beforeAccountWrite(
  unit: UnitOfWork,
  { type, email, roles }: Accounts,
  keys: readonly RowKey[],
  values?: Values,
): Promise<void> {
  const service = unit.execution.runtime.accounts;
  if (!values) return service?.beforeChange(unit, keys, "delete");
  if (type.deletedAt && values.get(type.deletedAt.column))
    return service?.beforeChange(unit, keys, "softDelete");
  if (values.has(email.column) || (roles && values.has(roles.column)))
    return service?.beforeChange(unit, keys, "claims");
}
