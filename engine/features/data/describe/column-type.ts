import { withoutCurrency } from "../import/currency.ts";
import type { Candidate } from "./candidates.ts";

const MAX_KEYS_COMPARED = 1_000_000;
const MAX_CELLS_REMEMBERED = 5000;
/** Too short to overflow an `Int`, or to be a date. Whatever reads one reads all of its shape. */
const SHORT_NUMBER = /^-?[1-9]\d{0,6}([.,]\d{1,6})?$/;
/** A postcode or a telephone number is rightly text, even if only one of them shows it. */
const DIGITS = /^\+?\d[\d -]*$/;

/** Narrows down a column's scalar, cell by cell. Whatever it settles on, `import` can read every cell as that. */
export class ColumnType {
  #candidates: Candidate[];
  #values = 0;
  #isExact = false;
  /** The texts, or their shapes, that every candidate has read as a value. */
  readonly #passed = new Set<string>();
  /** Its values so far, as long as it could be a key. */
  #keys: Set<string> | undefined;
  /** The cell that left only text or JSON, and the column without it, as long as no other cell does the same. */
  #stray: { readonly place: string; readonly rest: ColumnType } | undefined;

  constructor(candidates: Candidate[], mayBeKey: boolean) {
    this.#candidates = candidates;
    this.#keys = mayBeKey ? new Set() : undefined;
  }

  add(cell: unknown, place: () => string): void {
    if (cell === null || cell === undefined) return;
    if (this.#stray) {
      this.#stray.rest.add(cell, place);
      if (!isNarrow(this.#stray.rest.#candidates)) this.#stray = undefined;
    }
    const [candidates, values] = [this.#candidates, this.#values];
    if (this.#candidates.length === 1 || this.#isValue(cell)) this.#values++;
    if (
      isNarrow(candidates) &&
      !isNarrow(this.#candidates) &&
      !(typeof cell === "string" && DIGITS.test(cell))
    ) {
      const rest = new ColumnType(candidates, false);
      rest.#values = values;
      rest.#isExact = this.#isExact;
      this.#stray = { place: place(), rest };
    }
    if (this.#keys?.has(String(cell))) this.#keys = undefined;
    else if (this.#keys && this.#keys.size < MAX_KEYS_COMPARED) this.#keys.add(String(cell));
  }

  get scalar(): string {
    const scalar = this.#values === 0 ? "String" : this.#candidates[0]!.scalar;
    return this.#isExact && (scalar === "Float" || scalar === "Int") ? "Decimal" : scalar;
  }

  /** Set where one cell, such as a unit under the header, keeps several others from a narrower scalar. */
  get warning(): string | undefined {
    if (!this.#stray || this.#stray.rest.#values < 2) return undefined;
    const { place, rest } = this.#stray;
    return `${place}, so its type is ${this.scalar}, though all its other values fit ${rest.scalar}. For ${rest.scalar}, correct or remove that value, or remove the line if it holds units.`;
  }

  /** Whether each of that many rows has a value of its own. */
  isKeyOf(rows: number): boolean {
    return (
      this.#keys !== undefined && this.#values === rows && ["Int", "BigInt", "String"].includes(this.scalar)
    );
  }

  /** Drops the candidates that cannot read a cell. False for one that stands for no value, such as `n/a`. */
  #isValue(cell: unknown): boolean {
    const text = typeof cell === "string" ? cell : undefined;
    const shape = text && SHORT_NUMBER.test(text) ? text.replace(/[1-9]/g, "1") : text;
    if (shape !== undefined && this.#passed.has(shape)) return true;

    const values: unknown[] = [];
    this.#candidates = this.#candidates.filter(({ read }) => {
      try {
        return Boolean(values.push(read(cell)));
      } catch {
        return false;
      }
    });
    if (values[0] === null) return false;
    if (text && this.#candidates.some(({ scalar }) => scalar === "Float"))
      this.#isExact ||= text.replace(/\D/g, "").length > 15 || withoutCurrency(text).currency !== undefined;
    if (shape !== undefined && this.#passed.size < MAX_CELLS_REMEMBERED) this.#passed.add(shape);
    return true;
  }
}

function isNarrow([narrowest]: readonly Candidate[]): boolean {
  return narrowest!.scalar !== "String" && narrowest!.scalar !== "JSON";
}
