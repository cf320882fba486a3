import type { EnumType, Scalar } from "../../schema/model.ts";
import { invalidScalar } from "../../schema/scalars/scalar.ts";
import { badInput } from "../base/engine-error.ts";

/** A scalar's or an enum's value as the API spells it. One that is not acceptable is `BAD_USER_INPUT`. */
export function leafValue(
  type: Scalar | EnumType,
  value: unknown,
  subject: string,
  details?: Record<string, unknown>,
): unknown {
  try {
    if (type.kind === "scalar") return type.parse(value);
    if (type.values.some(({ name }) => name === value)) return value;
    throw invalidScalar(value, `one of ${type.values.map(({ name }) => name).join(", ")}`);
  } catch (error) {
    throw error instanceof TypeError ? badInput(`${subject}: ${error.message}`, details) : error;
  }
}
