import { Refusal, type ApiError, type Row } from "../api/client.ts";
import type { Field } from "../api/model.ts";
import { inputOf, REQUIRED, type Complain, type Drafts } from "./draft.ts";

/** The changed drafts as a mutation's input. Throws a `Refusal` that names every field that is not fit to send. */
export function changesOf(
  fields: readonly Field[],
  drafts: Drafts,
  before: Drafts | undefined,
  needed: readonly string[],
): Row {
  const errors: ApiError[] = [];
  const entries = fields.flatMap((field) => {
    const draft = drafts[field.name] ?? null;
    const old = before?.[field.name] ?? null;
    const complain: Complain = (message, path) =>
      void errors.push({ message, extensions: { variablePath: ["input", field.name, ...path] } });
    const isNeeded = before ? old !== null && field.required && !field.list : needed.includes(field.name);
    if (draft === null && isNeeded) complain(REQUIRED, []);
    // On a new row, a null is sent only to overrule a default.
    const overrules = !before && !field.required && field.default !== undefined && field.default !== "now";
    return draft === old && !overrules ? [] : [[field.name, inputOf(field, draft, complain, old)]];
  });
  if (errors.length > 0) throw new Refusal(errors);
  return Object.fromEntries(entries);
}
