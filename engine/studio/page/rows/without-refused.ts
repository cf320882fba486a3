import { isObject } from "../../../base/is-object.ts";
import type { ApiError } from "../api/client.ts";

export function isRefusal({ path, extensions }: ApiError): boolean {
  return extensions?.code === "FORBIDDEN" && path !== undefined;
}

/**
 * A call's value without the fields that rules withheld. GraphQL gives those as null, which would be shown, copied
 * and written back as if it were their value.
 */
export function withoutRefused<Value>(value: Value, errors: readonly ApiError[] = []): Value {
  // A path starts with the root field, whose value this is.
  const paths = errors.filter(isRefusal).map(({ path }) => path!.slice(1));
  return paths.reduce<unknown>(without, value) as Value;
}

/** The null may stand short of the path's end, since that of a required field passes to what holds it. */
function without(value: unknown, [step, ...rest]: readonly (string | number)[]): unknown {
  if (typeof step === "number")
    return Array.isArray(value) ? value.with(step, without(value[step], rest)) : value;
  if (step === undefined || !isObject(value) || !Object.hasOwn(value, step)) return value;
  const { [step]: inner, ...others } = value;
  return inner === null ? others : { ...value, [step]: without(inner, rest) };
}
