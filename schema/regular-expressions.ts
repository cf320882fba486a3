/** A `@constraint`'s pattern, or undefined if it is none. The Unicode flag refuses escapes that others allow, such as \-. */
export function regExpOf(pattern: string, flags = "u"): RegExp | undefined {
  try {
    return new RegExp(pattern, flags);
  } catch {
    return flags === "" ? undefined : regExpOf(pattern, "");
  }
}

/** A pattern that matches just this text. */
export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
