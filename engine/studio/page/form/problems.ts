import { Refusal } from "../api/client.ts";
import { fieldNamed, type Field, type RowType } from "../api/model.ts";

/** Messages by the path of their field, such as `name` or `stops.2.town`. */
export type Problems = ReadonlyMap<string, string>;

/** Sorts a failure's messages into those that belong beside one of these fields, and the rest. */
export function problemsOf(
  error: Error | undefined,
  type: RowType,
  fields: readonly Field[],
): { readonly byPath: Problems; readonly general: string } {
  const byPath = new Map<string, string>();
  const general: string[] = [];
  for (const { message, extensions = {} } of error instanceof Refusal ? error.errors : []) {
    const [, input, ...within] = extensions.variablePath ?? [];
    const own = (extensions.type ?? type.name) === type.name ? (extensions.fields ?? []) : [];
    const beside = fields.filter(({ name }) => name === input || own.includes(name));
    for (const field of beside) {
      const steps = within.slice(0, depthOfEditor(field, within));
      const place = within.length > steps.length ? `${within.slice(steps.length).join(".")}: ` : "";
      byPath.set([field.name, ...steps].join("."), place + message.replace(/^Variable \S+ /, ""));
    }
    if (beside.length === 0) general.push(message);
  }
  return { byPath, general: error && !(error instanceof Refusal) ? error.message : general.join("\n") };
}

/** How many steps of a path lead to a field of an embedded object, which has a label and a message of its own. */
function depthOfEditor(field: Field, steps: readonly (string | number)[]): number {
  const length = field.list ? 2 : 1;
  const inner = field.kind === "embedded" ? fieldNamed(field.shape, String(steps[length - 1])) : undefined;
  return inner ? length + depthOfEditor(inner, steps.slice(length)) : 0;
}
