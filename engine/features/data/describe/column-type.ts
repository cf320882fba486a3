import { builtInScalar } from "../../../../schema/scalars/built-in.ts";
import { Conventions } from "../import/conventions.ts";
import { withoutCurrency } from "../import/currency.ts";
import { cellReader } from "../import/read-cell.ts";
import { TypedCell, type ReadOptions } from "../import/row-file.ts";

/** A scalar that a column may have, with one way of reading its cells. */
interface Candidate {
  readonly scalar: string;
  /** Throws for a cell that it cannot be. Gives null for one that stands for no value. */
  readonly read: (cell: unknown) => unknown;
}

/** Text that could pass for a number, and would not be the same afterwards: `01067`, `+4930123`, `1E5`, `030 123`. */
const CODE = /^0[\d ]|^\+\d{6}|^\d+e\d+$|^[a-z]\.?\d+$|^\d+[a-z]$|^\d+[-.]$/i;
const ISO_DATE = /^\d{4}-\d\d-\d\d/;
const MAX_KEYS_COMPARED = 1_000_000;

/** Narrows down a column's scalar, cell by cell. Whatever it settles on, `import` can read every cell as that. */
export class ColumnType {
  #candidates: Candidate[];
  #values = 0;
  #isExact = false;
  /** Its values so far, as long as it could be a key. */
  #keys: Set<string> | undefined;

  constructor(separator: string | undefined, options: ReadOptions, mayBeKey: boolean) {
    this.#candidates = separator === undefined ? JSON_CANDIDATES : tableCandidates(separator, options);
    this.#keys = mayBeKey ? new Set() : undefined;
  }

  add(cell: unknown): void {
    if (cell === null || cell === undefined) return;
    let isValue = false;
    this.#candidates = this.#candidates.filter(({ read }, index) => {
      try {
        const value = read(cell);
        if (index === 0 || this.#values === 0)
          isValue ||= value !== null && index < this.#candidates.length - 1;
        return true;
      } catch {
        return !(isValue = true);
      }
    });
    if (isValue || this.#candidates.length === 1) this.#values++;
    if (
      typeof cell === "string" &&
      !this.#isExact &&
      this.#candidates.some(({ scalar }) => scalar === "Float")
    )
      this.#isExact = cell.replace(/\D/g, "").length > 15 || withoutCurrency(cell).currency !== undefined;
    if (this.#keys?.has(String(cell))) this.#keys = undefined;
    else if (this.#keys && this.#keys.size < MAX_KEYS_COMPARED) this.#keys.add(String(cell));
  }

  get scalar(): string {
    const { scalar } = this.#values === 0 ? { scalar: "String" } : this.#candidates[0]!;
    return this.#isExact && (scalar === "Float" || scalar === "Int") ? "Decimal" : scalar;
  }

  /** Whether each of that many rows has a value of its own. */
  isKeyOf(rows: number): boolean {
    return (
      this.#keys !== undefined && this.#values === rows && ["Int", "BigInt", "String"].includes(this.scalar)
    );
  }
}

function tableCandidates(separator: string, given: ReadOptions): Candidate[] {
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
      const isWhole = (cell: unknown): boolean =>
        isNumber(cell) && !String(cell).includes(decimal === "comma" ? "," : ".");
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
      if (!admits(cell)) throw new TypeError("The value is of another kind.");
      return scalar === "BigInt" ? cell : builtInScalar(scalar)!.parse(cell);
    },
  };
}

const isText = (cell: unknown): cell is string => typeof cell === "string";

const JSON_CANDIDATES = [
  jsonCandidate("Boolean", (cell) => typeof cell === "boolean"),
  jsonCandidate("Int", (cell) => typeof cell === "number"),
  jsonCandidate("BigInt", (cell) => Number.isInteger(cell) && Math.abs(cell as number) < 2 ** 63),
  jsonCandidate("Float", (cell) => typeof cell === "number"),
  jsonCandidate("LocalDate", isText),
  jsonCandidate("DateTime", (cell) => isText(cell) && ISO_DATE.test(cell)),
  jsonCandidate("String", isText),
  { scalar: "JSON", read: (cell: unknown) => cell },
];
