import type { Column, NoOverlap, StoredType } from "../../../schema/model.ts";
import { pairColumns } from "../data/load/links.ts";
import { magnitudeOf } from "./magnitudes.ts";

type Values = ReadonlyMap<Column, unknown>;
type Range = readonly [start: number, end: number];

/** The keys, unique values and ranges that the rows of one type hold so far. */
export class Taken {
  /** All that this reads of a row. */
  readonly columns: readonly Column[];
  /** The greatest key, where keys are counted. */
  lastKey = 0n;
  readonly #type: StoredType;
  readonly #groups: Map<readonly Column[], Set<string>>;
  readonly #ranges: Map<NoOverlap, Map<string, Range[]>>;

  constructor(type: StoredType) {
    // Two rows are linked once, also where the link has a type and a key of its own.
    const pairs = type.references.flatMap(({ to }) => to.links.filter(({ through }) => through === type));
    const groups = [
      type.key.columns,
      ...type.uniques.map(({ columns }) => columns),
      ...pairs.map(pairColumns),
    ];
    const ranged = type.overlaps.flatMap(({ start, end, per }) => [start.column, end.column, ...per]);
    this.#type = type;
    this.#groups = new Map(groups.map((columns) => [columns, new Set()]));
    this.#ranges = new Map(type.overlaps.map((overlap) => [overlap, new Map()]));
    this.columns = [...new Set([...groups.flat(), ...ranged])];
  }

  /** For a row that is in the database already. */
  addStored(values: Values): void {
    const { generated, columns } = this.#type.key;
    const key = generated === "increment" ? BigInt(values.get(columns[0]!) as number | string) : 0n;
    if (key > this.lastKey) this.lastKey = key;
    this.add(values);
  }

  addKey(values: Values): void {
    const { columns } = this.#type.key;
    this.#groups.get(columns)!.add(idOf(values, columns)!);
  }

  add(values: Values): void {
    for (const [columns, ids] of this.#groups) ids.add(idOf(values, columns) ?? "");
    for (const overlap of this.#type.overlaps)
      this.rangesBeside(values, overlap).push(rangeOf(values, overlap));
  }

  hasKey(values: Values): boolean {
    return this.#has(values, this.#type.key.columns);
  }

  /** The unique group, the key aside, whose values another row has. */
  clash(values: Values): readonly Column[] | undefined {
    return [...this.#groups.keys()].slice(1).find((columns) => this.#has(values, columns));
  }

  /** The rule by which the row's range is backward, or overlaps another's. Its `where` is taken to match every row. */
  overlap(values: Values): NoOverlap | undefined {
    return this.#type.overlaps.find((overlap) => {
      const [start, end] = rangeOf(values, overlap);
      return (
        !(start < end) || this.rangesBeside(values, overlap).some(([from, to]) => from < end && start < to)
      );
    });
  }

  /** The ranges of the rows that agree with this one on `per`. */
  rangesBeside(values: Values, overlap: NoOverlap): Range[] {
    const [groups, id] = [this.#ranges.get(overlap)!, idOf(values, overlap.per)];
    if (id === undefined) return [];
    if (!groups.has(id)) groups.set(id, []);
    return groups.get(id)!;
  }

  #has(values: Values, columns: readonly Column[]): boolean {
    const id = idOf(values, columns);
    return id !== undefined && this.#groups.get(columns)!.has(id);
  }
}

/** The same for values that any unique rule could call equal. A null equals nothing. */
function idOf(values: Values, columns: readonly Column[]): string | undefined {
  const parts = columns.map((column) => values.get(column) ?? null);
  if (parts.includes(null)) return undefined;
  return JSON.stringify(
    parts.map((part, at) => (columns[at]!.storage === "decimal" ? Number(part) : part)),
  ).toLowerCase();
}

function rangeOf(values: Values, { start, end }: NoOverlap): Range {
  const bound = ({ column }: NoOverlap["start"], open: number): number =>
    (values.get(column) ?? null) === null ? open : magnitudeOf(values.get(column), column.storage);
  return [bound(start, -Infinity), bound(end, Infinity)];
}
