/** A part of an expression, as SQL. That of a Decimal gives its digits as text. */
interface Part {
  readonly sql: string;
  readonly decimal: boolean;
}

export interface ExactExpression extends Part {
  /** The columns that it reads. */
  readonly columns: readonly string[];
}

/** How the schema's compiler has written the reading of a Decimal column. */
export const DECIMAL_COLUMN = /cast\(("(?:[^"]|"")+") as numeric\)/g;

const TOKEN = new RegExp(
  String.raw`${DECIMAL_COLUMN.source}|"(?:[^"]|"")+"|'(?:[^']|'')*'|--.*|/\*[^]*?\*/|[\d.]+(?:e[+-]?\d+)?|\w+|[<>!=]=|<>|\|\||\S`,
  "gi",
);
const NUMBER = /^[\d.]/;
const ARITHMETIC: Readonly<Record<string, string>> = { "+": "add", "-": "subtract", "*": "multiply" };
/** The operators between two parts, from the loosest to the tightest. */
const LEVELS = [
  ["or"],
  ["and"],
  ["=", "==", "<>", "!=", "<", "<=", ">", ">="],
  ["+", "-"],
  ["*", "/", "%"],
  ["||"],
];
const [NEGATED, COMPARED] = [2, 2];

class Inexact extends Error {}

/**
 * SQLite would work out an `sql:` expression with doubles. This rewrites it to call the engine's exact functions,
 * with `qualifier` before each column. Undefined where a Decimal is divided, or goes into a function that has no such twin.
 */
export function exactExpression(text: string, qualifier = ""): ExactExpression | undefined {
  const tokens = (text.match(TOKEN) ?? []).filter((token) => !/^(--|\/\*)/.test(token));
  const columns: string[] = [];
  let at = 0;
  const takes = (word: string): boolean => tokens[at]?.toLowerCase() === word && Boolean(++at);
  function expect(word: string): void {
    if (!takes(word)) throw new Inexact();
  }

  function operation(level = 0): Part {
    if (level === LEVELS.length) return operand();
    if (level === NEGATED && takes("not")) return plain(`(not ${plainly(operation(level))})`);
    let left = operation(level + 1);
    for (;;) {
      const operator = LEVELS[level]!.find(takes);
      const next = operator
        ? combined(left, operator, operation(level + 1))
        : level === COMPARED && tested(left);
      if (!next) return left;
      left = next;
    }
  }

  function tested(value: Part): Part | undefined {
    if (takes("is")) {
      const not = takes("not") ? "not " : "";
      expect("null");
      return plain(`(${value.sql} is ${not}null)`);
    }
    if (!takes("between")) return undefined;
    const least = combined(value, ">=", operation(COMPARED + 1));
    expect("and");
    return combined(least, "and", combined(value, "<=", operation(COMPARED + 1)));
  }

  function operand(): Part {
    if (takes("-")) return combined(plain("0"), "-", operand(), true);
    if (takes("case")) return choice();
    if (takes("(")) {
      const inner = operation();
      expect(")");
      return inner;
    }
    const token = tokens[at++] ?? "";
    const column = token.startsWith("cast(")
      ? token.slice(5, -12)
      : token.startsWith('"')
        ? token
        : undefined;
    if (column) {
      columns.push(column.slice(1, -1).replaceAll('""', '"'));
      return { sql: qualifier + column, decimal: column !== token };
    }
    if (/^[\d.']|^(null|true|false)$/i.test(token)) return plain(token);
    if (!/^\w+$/.test(token)) throw new Inexact();
    expect("(");
    const parts = [operation()];
    while (takes(",")) parts.push(operation());
    expect(")");
    return called(token.toLowerCase(), parts);
  }

  function choice(): Part {
    const [tests, results]: [string[], Part[]] = [[], []];
    while (takes("when")) {
      tests.push(`when ${plainly(operation())} then`);
      expect("then");
      results.push(operation());
    }
    if (takes("else")) {
      tests.push("else");
      results.push(operation());
    }
    expect("end");
    const decimal = results.some((result) => result.decimal);
    const arms = results.map((result, index) => `${tests[index]} ${decimal ? digits(result) : result.sql}`);
    return { sql: `(case ${arms.join(" ")} end)`, decimal };
  }

  try {
    const whole = operation();
    return at === tokens.length ? { ...whole, columns } : undefined;
  } catch (error) {
    if (error instanceof Inexact) return undefined;
    throw error;
  }
}

function combined(left: Part, operator: string, right: Part, isSign = false): Part {
  if (isSign && NUMBER.test(right.sql)) return plain(`(-${right.sql})`);
  if (!left.decimal && !right.decimal) return plain(`(${left.sql} ${operator} ${right.sql})`);
  const operands = `${digits(left)}, ${digits(right)}`;
  if (Object.hasOwn(ARITHMETIC, operator))
    return { sql: `sdlite_decimal_${ARITHMETIC[operator]}(${operands})`, decimal: true };
  if (LEVELS[COMPARED]!.includes(operator))
    return plain(`(sdlite_decimal_compare(${operands}) ${operator} 0)`);
  throw new Inexact();
}

function called(name: string, parts: readonly Part[]): Part {
  if (!parts.some(({ decimal }) => decimal))
    return plain(`${name}(${parts.map(({ sql }) => sql).join(", ")})`);
  const all = parts.map(digits);
  if (name === "coalesce" || name === "ifnull") return { sql: `${name}(${all.join(", ")})`, decimal: true };
  if (name === "abs") return { sql: `ltrim(${all[0]}, '-')`, decimal: true };
  if (name === "round") return { sql: `sdlite_decimal_round(${all[0]}, ${all[1] ?? 0})`, decimal: true };
  throw new Inexact();
}

function plain(sql: string): Part {
  return { sql, decimal: false };
}

function plainly({ sql, decimal }: Part): string {
  if (decimal) throw new Inexact();
  return sql;
}

/** A number that is written out goes in as text, so that none of its digits is lost. */
function digits({ sql, decimal }: Part): string {
  const written = /^\(?(-?[\d.]+(?:e[+-]?\d+)?)\)?$/i.exec(sql);
  if (written) return `'${written[1]}'`;
  // A long integer would cross into JavaScript as a double.
  return decimal ? sql : `cast(${sql} as text)`;
}
