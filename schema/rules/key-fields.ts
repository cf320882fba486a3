import { labelOf, type Compilation } from "../compilation.ts";
import type { StoredField } from "../model.ts";

/** Each part of a key is one plain value, or a to-one whose column is in this table. */
export function keyFields({ model, report }: Compilation): void {
  for (const field of [...model.types.values()].flatMap(({ key }) => key.fields)) {
    const problem = problemWith(field);
    if (problem)
      report.error(
        field.place,
        `\`${labelOf(field)}\` cannot be a part of the key: ${problem}. Mark another field \`@id\`.`,
      );
  }
}

function problemWith(field: StoredField): string | undefined {
  if (field.list) return "it is a list";
  if (field.kind === "value")
    return field.column.storage === "json" ? `it is a \`${field.type.name}\`` : undefined;
  if (field.target.kind !== "stored") return "it may point at several types";
  return field.ends.some(({ kind }) => kind !== "holds")
    ? "the other side of its relation is in a key too"
    : undefined;
}
