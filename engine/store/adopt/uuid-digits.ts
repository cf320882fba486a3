const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** A UUID as 32 digits. Any other text stays as it is. */
export function uuidDigits(value: unknown): string {
  const text = value as string;
  return UUID.test(text) ? text.replaceAll("-", "").toLowerCase() : text;
}
