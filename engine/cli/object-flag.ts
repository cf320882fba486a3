import { isObject, type Entries } from "../base/is-object.ts";
import { UsageError } from "./command.ts";

/** The JSON object in a flag's text, or an empty one without the flag. Anything else is refused with this message. */
export function objectIn(text: string | undefined, message: string): Entries {
  try {
    const value: unknown = JSON.parse(text ?? "{}");
    if (isObject(value)) return value;
  } catch {
    // Reported below, along with JSON that is no object.
  }
  throw new UsageError(message);
}
