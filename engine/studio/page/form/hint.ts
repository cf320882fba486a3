import type { Field } from "../api/model.ts";

/** A field's description and its constraints, in words. */
export function hintOf(field: Field): string {
  const { min, max, minLength, maxLength, pattern, scale, maxSize, contentTypes } = field.constraint ?? {};
  return [
    field.description,
    range(min, max, ""),
    range(minLength, maxLength, field.list ? " items" : " characters"),
    contentTypes?.join(" or "),
    maxSize !== undefined && `Up to ${maxSize} bytes`,
    pattern && `Must match ${pattern}`,
    scale !== undefined && `Up to ${scale} decimal places`,
    field.kind === "scalar" && field.storage === "datetime" && "In UTC",
    field.kind === "scalar" &&
      field.storage === "datetime" &&
      field.default === "now" &&
      "Now, if left out of a new row",
  ]
    .filter(Boolean)
    .join(" · ");
}

function range(low: unknown, high: unknown, unit: string): string | undefined {
  if (low === undefined) return high === undefined ? undefined : `At most ${high}${unit}`;
  return high === undefined ? `At least ${low}${unit}` : `From ${low} to ${high}${unit}`;
}
