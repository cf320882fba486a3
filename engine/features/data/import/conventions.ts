import { hasDay, isNumeric } from "../../../../schema/scalars/storages.ts";
import { dateText } from "./date-text.ts";
import { markShownBy } from "./number-text.ts";
import type { CellField, DateOrder, DecimalMark, RawRow } from "./row-file.ts";

/** How one column writes its numbers or its dates, as far as its values have shown. */
export interface Convention {
  mark?: DecimalMark | undefined;
  order?: DateOrder | undefined;
}

/** A value can be read in two ways, and the rest of the file has not been looked at yet. */
export class Unsettled extends Error {
  readonly field: CellField;

  constructor(field: CellField) {
    super(`${field.name} needs a survey of the file.`);
    this.field = field;
  }
}

/** What is known of the columns of one file. */
export class Conventions {
  /** Whether every row has been looked at, so that what is not settled never will be. */
  surveyed = false;
  readonly #columns = new Map<CellField, Convention>();

  of(field: CellField): Convention {
    if (!this.#columns.has(field)) this.#columns.set(field, {});
    return this.#columns.get(field)!;
  }

  /** The decimal mark of the file, if all its columns that show one agree. */
  sharedMark(): DecimalMark | undefined {
    const marks = new Set([...this.#columns.values()].flatMap(({ mark }) => mark ?? []));
    return marks.size === 1 ? [...marks][0] : undefined;
  }

  /** Reads the file from its start, until one field is settled. */
  async survey(batches: AsyncIterable<readonly RawRow[]>, wanted: CellField): Promise<void> {
    for await (const rows of batches) {
      for (const { sheet, cells } of rows) {
        for (const { index, field } of sheet.columns) {
          const cell = cells[index];
          if (typeof cell === "string" && !field.list) this.#learn(field, cell);
        }
      }
      if (this.of(wanted).mark ?? this.of(wanted).order) return;
    }
    this.surveyed = true;
  }

  #learn(field: CellField, text: string): void {
    const { storage } = field;
    if (hasDay(storage)) {
      if (this.of(field).order || /^\d{4}/.test(text)) return;
      const date = dateText(text);
      if (date?.orders.length === 1 && !date.plain) this.of(field).order = date.orders[0];
    } else if (isNumeric(storage)) {
      this.of(field).mark ??= markShownBy(text);
    }
  }
}
