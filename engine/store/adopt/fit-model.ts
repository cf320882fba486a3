import { draft } from "../../../schema/draft.ts";
import type { Model, Scalar } from "../../../schema/model.ts";
import type { Adopted } from "../../sql/adopted.ts";

/**
 * Puts into a model what only the database knows of its own tables. It changes the model in place, so it comes before
 * anything that will be used is built on it.
 */
export function fitModel(model: Model, adopted: Adopted): void {
  for (const type of model.types.values()) {
    const { checks, tieBreak, place, hasNullKeys } = adopted.factsOf(type.table);
    draft(type).tableChecks = checks;
    Object.assign(draft(type.key), { tieBreak, locator: tieBreak ?? place, moves: place !== undefined });
    for (const column of hasNullKeys ? type.key.columns : []) draft(column).required = false;
  }

  const widened = new Map<unknown, Scalar>();
  for (const [name, scalar] of model.scalars) {
    if (scalar.storage !== "datetime" && scalar.storage !== "date") continue;
    widened.set(scalar, { ...scalar, parse: (value) => parseWidely(scalar, value, adopted) });
    draft(model).scalars.set(name, widened.get(scalar)!);
  }
  for (const { fields } of [...model.types.values(), ...model.embedded.values(), ...model.abstracts.values()])
    for (const field of fields.values())
      if (field.kind === "value") draft(field).type = widened.get(field.type) ?? field.type;
}

/** Whatever such a column gives must be accepted back as the same value, or a row could not be found by it. */
function parseWidely(scalar: Scalar, value: unknown, { secondDigits, hasInfinity }: Adopted): unknown {
  if (hasInfinity && (value === "infinity" || value === "-infinity")) return value;
  const parsed = scalar.parse(value) as string;
  const finer = typeof value === "string" && /:\d\d[.,]\d{3}(\d+)/.exec(value)?.[1];
  if (!finer) return parsed;
  const digits = finer.slice(0, secondDigits - 3).padEnd(6, "0");
  return `${parsed.slice(0, 23)}${digits.replace(/(000)+$/, "")}Z`;
}
