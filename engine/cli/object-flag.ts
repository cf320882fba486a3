import { isObject, type Entries } from "../base/is-object.ts";
import { UsageError } from "./command.ts";

/** The JSON object in a flag's text, or an empty one without the flag. Anything else is refused, with the example. */
export function objectIn(
  flag: string,
  text: string | undefined,
  example: string,
  parse: (text: string) => unknown = JSON.parse,
): Entries {
  try {
    const value = parse(text ?? "{}");
    if (isObject(value)) return value;
  } catch {
    // Reported below, along with JSON that is no object.
  }
  throw new UsageError(`${flag} takes a JSON object, such as '${example}'.`);
}
