import type { Check, StoredField, StoredType } from "../../../schema/model.ts";
import { storedFields } from "../../api/members.ts";
import { columnsOf } from "../../../schema/ends.ts";
import { badInput, details, EngineError } from "../../base/engine-error.ts";
import { Violation } from "../../store/session.ts";

/** Puts the database's refusal in the schema's words. Any other error is returned as it is. */
export function explained(error: unknown, type?: StoredType): unknown {
  if (!(error instanceof Violation)) return error;
  if (error.kind === "reference" || !type) {
    return new EngineError(
      "RELATION_VIOLATION",
      "A reference would be left pointing at a row that is not there. Nothing was stored.",
    );
  }

  const fields = storedFields(type).filter((field) =>
    columnsOf(field).some(({ name }) => error.names.includes(name)),
  );
  if (error.kind === "unique") return taken(type, fields);
  if (error.kind === "required")
    return badInput(`${type.name}.${fields[0]?.name ?? error.names[0]} is required.`, details(type, fields));
  const check = type.checks.find(({ name }) => error.names.includes(name));
  return check
    ? failedCheck(type, check)
    : new EngineError(
        "CONSTRAINT_VIOLATION",
        `The database refuses this ${type.name}: it fails a check or a trigger of its table.`,
      );
}

/** It says nothing about the row that has the value, which the caller may not be able to read. */
export function taken(type: StoredType, fields: readonly StoredField[]): EngineError {
  const what = fields.map(({ name }) => name).join(" and ") || "unique value";
  const isKey =
    fields.length === type.key.fields.length && type.key.fields.every((field) => fields.includes(field));
  const hint = isKey && type.deletedAt ? " A deleted row keeps its key, and can be restored." : "";
  return new EngineError(
    "UNIQUE_VIOLATION",
    `Another ${type.name} already has this ${what}.${hint}`,
    details(type, fields),
  );
}

export function failedCheck(type: StoredType, { name, message }: Check): EngineError {
  return new EngineError(
    "CONSTRAINT_VIOLATION",
    `${type.name} fails the check "${name}"${message ? `: ${message}` : "."}`,
    details(type, []),
  );
}
