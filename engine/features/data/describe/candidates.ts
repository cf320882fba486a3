import { builtInScalar } from "../../../../schema/scalars/built-in.ts";
import { Conventions } from "../import/conventions.ts";
import { cellReader, isMissing } from "../import/read-cell.ts";
import { TypedCell, type ReadOptions } from "../import/row-file.ts";

/** A scalar that a column may have, with one way of reading its cells. */
export interface Candidate {
  readonly scalar: string;
  /** Throws for a cell that it cannot be. Gives null for one that stands for no value. */
  readonly read: (cell: unknown) => unknown;
}

/** Text that could pass for a number, and would not be the same afterwards: `01067`, `+4930123`, `1E5`, `030 123`. */
const CODE = /^0[\d ]|^\+\d{6}|^\d+e\d+$|^[a-z]\.?\d+$|^\d+[a-z]$|^\d+[-.]$/i;
const ISO_DATE = /^\d{4}-\d\d-\d\d/;

/** The scalars that a column may have, the narrowest first. The last takes every cell. JSON has no separator. */
export function candidatesFor(
  separator: string | undefined,
  options: ReadOptions,
  mayBeKey: boolean,
): Candidate[] {
  const inTable = tableCandidates(separator ?? ",", options, mayBeKey);
  if (separator !== undefined) return inTable;
  const dates = inTable.filter(({ scalar }) => scalar === "LocalDate" || scalar === "DateTime");
  return [
    jsonCandidate("Boolean", (cell) => typeof cell === "boolean"),
    jsonCandidate("Int", (cell) => typeof cell === "number"),
    jsonCandidate("BigInt", (cell) => Number.isInteger(cell) && Math.abs(cell as number) < 2 ** 63),
    jsonCandidate("Float", (cell) => typeof cell === "number"),
    ...dates.map(({ scalar, read }) => ({ scalar, read: (cell: unknown) => read(textOnly(cell)) })),
    { scalar: "String", read: (cell) => builtInScalar("String")!.parse(textOnly(cell)) },
    { scalar: "JSON", read: (cell) => cell },
  ];
}

function tableCandidates(separator: string, given: ReadOptions, mayBeKey: boolean): Candidate[] {
  function candidate(scalar: string, options: ReadOptions, admits: (cell: unknown) => boolean): Candidate {
    const { storage, parse } = builtInScalar(scalar)!;
    const field = { name: scalar, storage };
    const read = cellReader({
      field,
      options: { firstYear: 1950, ...options },
      conventions: new Conventions(),
      separator,
    });
    return {
      scalar,
      read(cell) {
        const value = read(cell);
        if (value !== null && !admits(cell))
          throw new TypeError("The cell would pass, but is more likely text.");
        return value === null ? null : parse(value);
      },
    };
  }
  const is = (kinds: readonly string[], test: (text: string) => boolean) => (cell: unknown) =>
    cell instanceof TypedCell ? kinds.includes(cell.kind) : test(String(cell).trim());
  // In a workbook, digits that are kept as text were meant as text.
  const isNumber = is(["number"], (text) => !CODE.test(text) && (separator !== "" || !/^\d+$/.test(text)));
  const isDate = is(
    ["date", "datetime"],
    (text) => !/^\d+$|^\d+[.-]\d+[.-]\d\d?$/.test(text) || ISO_DATE.test(text),
  );
  const marks = given.decimal
    ? [given.decimal]
    : separator === ";"
      ? (["comma", "point"] as const)
      : (["point", "comma"] as const);
  const orders = given.dateOrder ? [given.dateOrder] : (["dmy", "mdy"] as const);

  return [
    candidate(
      "Boolean",
      {},
      is(["boolean"], (text) => /^\p{L}{2,}$/u.test(text) || /^[yn]$/i.test(text)),
    ),
    ...marks.flatMap((decimal) => {
      // `7.00` is a price, but pandas writes a key as `7.0`.
      const isWhole = (cell: unknown): boolean =>
        isNumber(cell) && (mayBeKey || !String(cell).includes(decimal === "comma" ? "," : "."));
      return [
        candidate("Int", { decimal }, isWhole),
        candidate("BigInt", { decimal }, isWhole),
        candidate("Float", { decimal }, (cell) => isNumber(cell) && !/^\d{19,}$/.test(String(cell))),
      ];
    }),
    ...orders.map((dateOrder) =>
      candidate("LocalDate", { dateOrder }, (cell) => isDate(cell) && !String(cell).includes(":")),
    ),
    ...orders.map((dateOrder) => candidate("DateTime", { dateOrder }, isDate)),
    candidate(
      "Time",
      {},
      is(["time"], () => true),
    ),
    { scalar: "String", read: String },
  ];
}

function jsonCandidate(scalar: string, admits: (cell: unknown) => boolean): Candidate {
  return {
    scalar,
    read(cell) {
      if (typeof cell === "string" && isMissing(cell)) return null;
      if (!admits(cell)) throw new TypeError("The value is of another kind.");
      return scalar === "BigInt" ? cell : builtInScalar(scalar)!.parse(cell);
    },
  };
}

function textOnly(cell: unknown): string {
  if (typeof cell !== "string") throw new TypeError("The value is of another kind.");
  return cell;
}
