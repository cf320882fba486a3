import { Refusal } from "../api/client.ts";
import type { Field, RowType } from "../api/model.ts";

/** Sorts a failure's messages into those that belong beside one of these fields, and the rest. */
export function problemsOf(
  error: Error | undefined,
  type: RowType,
  fields: readonly Field[],
): { readonly byField: ReadonlyMap<string, string>; readonly general: string } {
  const byField = new Map<string, string>();
  const general: string[] = [];
  for (const { message, extensions = {} } of error instanceof Refusal ? error.errors : []) {
    const [, input, ...within] = extensions.variablePath ?? [];
    const own = (extensions.type ?? type.name) === type.name ? (extensions.fields ?? []) : [];
    const beside = fields.filter(({ name }) => name === input || own.includes(name));
    const place = within.length > 0 ? `${within.join(".")}: ` : "";
    for (const { name } of beside) byField.set(name, message.replace(/^Variable \S+ /, place));
    if (beside.length === 0) general.push(message);
  }
  return { byField, general: error && !(error instanceof Refusal) ? error.message : general.join("\n") };
}
