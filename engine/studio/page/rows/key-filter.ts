import { EnumValue, type Call, type Selection } from "../api/call.ts";
import type { Row } from "../api/client.ts";
import type { RowType } from "../api/model.ts";
import { keyEntries } from "./summary.ts";

export function keyFilter(type: RowType, key: unknown): Row {
  const parts = keyEntries(type, key);
  return Object.fromEntries(
    type.key.map((field) => {
      const part = parts[field.name] ?? null;
      if (field.kind === "relation") return [field.name, keyFilter(field.targets[0]!, part)];
      return [
        field.name,
        { eq: field.kind === "enum" && !(part instanceof EnumValue) ? new EnumValue(String(part)) : part },
      ];
    }),
  );
}

/** Reads one row as a page of one, since any type that has a table has pages, while `get` may be off. */
export function rowCall(
  type: RowType,
  key: unknown,
  selection: Selection,
  deleted = false,
): Call | undefined {
  const root = type.operations.page;
  const args = {
    input: keyFilter(type, key),
    first: 1,
    deleted: deleted ? new EnumValue("INCLUDE") : undefined,
  };
  return root && { root, args, selection: [["nodes", selection]] };
}
