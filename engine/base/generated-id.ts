import type { IdForm } from "../../schema/model.ts";

const HEX = "0123456789abcdef";
const BASE_36 = "0123456789abcdefghijklmnopqrstuvwxyz";
const CROCKFORD = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
const URL_SAFE = `${BASE_36}ABCDEFGHIJKLMNOPQRSTUVWXYZ_-`;

/** Where new ids come from: the engine's clock, which a test may have made repeatable. */
export interface IdSource {
  readonly uuid: () => string;
  readonly random: () => number;
}

/** A new id in one of the forms that other tools make, so that their programs accept it. */
export function generatedId(
  { form, length = 21 }: { readonly form: IdForm; readonly length?: number | undefined },
  now: string,
  source: IdSource,
): string {
  const time = Math.max(0, Date.parse(now));
  const random = (alphabet: string, count: number): string =>
    Array.from({ length: count }, () => alphabet[Math.floor(source.random() * alphabet.length)]).join("");
  switch (form) {
    case "UUID":
      return [
        random(HEX, 8),
        random(HEX, 4),
        `4${random(HEX, 3)}`,
        random("89ab", 1) + random(HEX, 3),
        random(HEX, 12),
      ].join("-");
    case "UUID7":
      return source.uuid();
    case "CUID":
      return `c${digits(time, BASE_36, 8)}${random(BASE_36, 16)}`;
    case "CUID2":
      return random(BASE_36.slice(10), 1) + random(BASE_36, 23);
    case "ULID":
      return digits(time, CROCKFORD, 10) + random(CROCKFORD, 16);
    case "NANOID":
      return random(URL_SAFE, length);
    case "OBJECT_ID":
      return digits(Math.floor(time / 1000), HEX, 8) + random(HEX, 16);
  }
}

function digits(number: number, alphabet: string, length: number): string {
  const text = number.toString(alphabet.length).padStart(length, "0");
  return Array.from(text, (digit) => alphabet[parseInt(digit, 36)]).join("");
}
