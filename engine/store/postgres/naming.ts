import type { ModelRecord } from "../migrate/record.ts";
import { fittedName } from "./dialect/names.ts";
import type { Naming } from "./driver/errors.ts";
import { uniqueIndexes } from "./migrate/derived-objects.ts";

/** Leads from the names in PostgreSQL's errors back to a model's columns. */
export class RecordNaming implements Naming {
  readonly #indexes = new Map<string, readonly string[]>();
  readonly #columns = new Map<string, string>();

  constructor({ tables }: ModelRecord) {
    for (const table of tables) {
      for (const [name, columns] of uniqueIndexes(table)) this.#indexes.set(fittedName(name), columns);
      for (const { name } of table.columns) this.#columns.set(fittedName(name), name);
    }
  }

  /** For an index that another program made. */
  learn(index: string, columns: readonly string[]): void {
    if (!this.#indexes.has(index)) this.#indexes.set(index, columns);
  }

  columnsOfIndex(index: string): readonly string[] {
    return this.#indexes.get(index) ?? [];
  }

  columnNamed(column: string): string {
    return this.#columns.get(column) ?? column;
  }
}
