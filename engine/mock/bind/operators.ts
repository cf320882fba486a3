type Operator = (value: unknown, operand: unknown) => boolean;

const isNothing = (value: unknown): boolean => value === null || value === undefined;
const folded = (value: unknown): string => String(value).toLowerCase();
const not =
  (operator: Operator): Operator =>
  (value, operand) =>
    !operator(value, operand);

/** Ids come as numbers or text, and a filter's enum may be spelled otherwise than the field's text. */
const equals: Operator = (value, operand) => {
  if (isNothing(value) || isNothing(operand)) return isNothing(value) && isNothing(operand);
  if (Array.isArray(value)) return [operand].flat().some((each) => value.some((held) => equals(held, each)));
  if (Array.isArray(operand)) return operand.some((each) => equals(value, each));
  return typeof value === "object" || typeof operand === "object"
    ? JSON.stringify(value) === JSON.stringify(operand)
    : String(value) === String(operand);
};

/** Nulls come last. Numbers and instants compare as such, also where they are text. */
export function compare(a: unknown, b: unknown): number {
  if (isNothing(a) || isNothing(b)) return Number(isNothing(a)) - Number(isNothing(b));
  const magnitude = (value: unknown) =>
    /^\d{4}-\d\d-\d\d/.test(String(value)) ? Date.parse(String(value)) : value === "" ? NaN : Number(value);
  const difference = magnitude(a) - magnitude(b);
  return Number.isNaN(difference) ? String(a).localeCompare(String(b), "en") : difference;
}

const ordered =
  (holds: (sign: number) => boolean): Operator =>
  (value, operand) =>
    !isNothing(value) && holds(compare(value, operand));
const text =
  (method: "includes" | "startsWith" | "endsWith"): Operator =>
  (value, operand) =>
    Array.isArray(value)
      ? [operand].flat().every((each) => equals(value, each))
      : !isNothing(value) && folded(value)[method](folded(operand));

const like: Operator = (value, operand) => {
  const [first, ...parts] = folded(operand).split("%");
  const [whole, last] = [folded(value), parts.pop()];
  if (isNothing(value) || !whole.startsWith(first!)) return false;
  if (last === undefined) return whole === first;
  let at = first!.length;
  for (const part of parts) {
    at = whole.indexOf(part, at);
    if (at < 0) return false;
    at += part.length;
  }
  return whole.slice(at).endsWith(last);
};

const SPELLINGS: readonly (readonly [string, Operator])[] = [
  ["eq equals equal equalto is exact in oneof anyof hassome", equals],
  ["ne neq not noteq notequals notequalto isnot nin notin", not(equals)],
  ["gt greaterthan after", ordered((sign) => sign > 0)],
  ["gte ge greaterthanorequalto min from since", ordered((sign) => sign >= 0)],
  ["lt lessthan before", ordered((sign) => sign < 0)],
  ["lte le lessthanorequalto max to until", ordered((sign) => sign <= 0)],
  [
    "between",
    (value, range) =>
      !isNothing(value) && compare(value, [range].flat()[0]) >= 0 && compare(value, [range].flat()[1]) <= 0,
  ],
  ["contains icontains containsi includes includesinsensitive containsnocase has hasevery", text("includes")],
  ["notcontains", not(text("includes"))],
  ["startswith beginswith", text("startsWith")],
  ["endswith", text("endsWith")],
  ["like ilike", like],
  ["nlike nilike notlike", not(like)],
  ["isnull null", (value, operand) => isNothing(value) === operand],
  ["exists notnull", (value, operand) => isNothing(value) !== operand],
];

/** By the spellings of Hasura, Prisma, PostGraphile, Amplify, Strapi and others, without case or underscores. */
export const OPERATORS: ReadonlyMap<string, Operator> = new Map(
  SPELLINGS.flatMap(([names, operator]) => names.split(" ").map((name) => [name, operator] as const)),
);
