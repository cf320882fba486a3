import { Refusal, type Row } from "../api/client.ts";
import type { Field, RowType } from "../api/model.ts";
import type { Session } from "../api/session.ts";
import { write } from "../api/write.ts";
import { keyEntries, keyOf } from "../rows/summary.ts";

export function versionField(type: RowType): Field | undefined {
  return type.fields.find(({ kept, readable }) => kept === "version" && readable);
}

/** Changes a row, on the condition that it still has the version with which it was read. */
export async function updateRow(session: Session, type: RowType, read: Row, changes: Row): Promise<void> {
  const version = versionField(type);
  const naming = {
    ...keyEntries(type, keyOf(type, read)),
    ...(version && { [version.name]: read[version.name] }),
  };
  await write(session, type.operations.update!, { input: { ...naming, ...changes } });
}

export function isConflict(error: unknown): boolean {
  return error instanceof Refusal && error.errors[0]!.extensions?.code === "CONFLICT";
}
