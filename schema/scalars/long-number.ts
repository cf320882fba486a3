import { Kind, valueFromASTUntyped, type ValueNode } from "graphql";

// A double holds about 15 digits. A number in JSON or in a document that it would round is read as its digits
// instead, in an object that is still JSON. Its scalar then keeps those digits, or refuses them.

const DIGITS = "\0digits";
const MAY_BE_LONG = /(?:^|[:[,])\s*-?\d(?:[\d.]{15}|[\d.]*e[+-]?\d{3})/i;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.]*(?:e[+-]?\d+)?/gi;

/** The digits of a long number, or undefined for any other value. */
export function digitsOf(value: unknown): string | undefined {
  const digits = typeof value === "object" && value !== null && (value as Record<string, unknown>)[DIGITS];
  return typeof digits === "string" ? digits : undefined;
}

/** Like `JSON.parse`, but it rounds no number. */
export function parseExactJson(text: string): unknown {
  const value: unknown = JSON.parse(text);
  if (!MAY_BE_LONG.test(text)) return value;
  return JSON.parse(
    text.replace(STRING_OR_NUMBER, (token) =>
      token[0] === '"' || fitsDouble(token) ? token : JSON.stringify({ [DIGITS]: token }),
    ),
  );
}

/** Like `valueFromASTUntyped`, but it rounds no number. */
export function exactValueOf(node: ValueNode, variables?: Readonly<Record<string, unknown>> | null): unknown {
  switch (node.kind) {
    case Kind.INT:
    case Kind.FLOAT:
      return fitsDouble(node.value) ? Number(node.value) : { [DIGITS]: node.value };
    case Kind.LIST:
      return node.values.map((item) => exactValueOf(item, variables));
    case Kind.OBJECT: {
      const entries = node.fields.map(({ name, value }) => [name.value, exactValueOf(value, variables)]);
      return Object.assign(Object.create(null) as object, Object.fromEntries(entries));
    }
    default:
      return valueFromASTUntyped(node, variables);
  }
}

/** Whether the number is the same once it has been a double and is printed again. */
export function fitsDouble(text: string): boolean {
  const number = Number(text);
  return Number.isFinite(number) && significantDigits(text) === significantDigits(String(number));
}

/** Whether it is a fraction that a program printed from a double with digits to spare, such as 0.10000000000000001. */
export function isPrintedDouble(text: string): boolean {
  const [number, digits] = [Number(text), significantDigits(text)];
  if (!Number.isFinite(number) || Number.isInteger(number) || digits.length > 100) return false;
  return significantDigits(number.toPrecision(digits.length)) === digits;
}

function significantDigits(text: string): string {
  const digits = text.replace(/e.*|\D/gi, "");
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end).replace(/^0+/, "");
}
