import type { Cell, Sheet } from "write-excel-file/universal";
import type { Storage, StoredType } from "../../../../schema/model.ts";
import { isNumeric } from "../../../../schema/scalars/storages.ts";
import { badInput } from "../../../base/engine-error.ts";
import { MAX_SHEET_NAME } from "../import/row-file.ts";
import type { Exported } from "./exported-members.ts";

const MAX_ROWS = 1_048_576;
const MAX_CELL_LENGTH = 32_767;
/** XML cannot hold the first, and reads a carriage return as a line feed. The format spells them as `_x000D_`. */
// eslint-disable-next-line no-control-regex
const UNSPELLABLE = /[\0-\x08\x0b-\x1f\x7f-\x9f\ufffd\p{Noncharacter_Code_Point}]|_(?=x[\da-f]{4}_)/giu;
const ADVICE = "Export it as CSV or JSON.";

/** Gathers rows into the sheets of an .xlsx file, which is made in memory. Text stays text, and is never a formula. */
export class Workbook {
  readonly #sheets: Sheet<Blob>[] = [];

  /** Starts a type's sheet, and gives what adds a row to it. */
  sheet({ name: type }: StoredType, members: readonly Exported[]): (values: readonly unknown[]) => void {
    const sheet = type.slice(0, MAX_SHEET_NAME);
    if (this.#sheets.some((other) => other.sheet === sheet))
      throw badInput(
        `A sheet's name has at most ${MAX_SHEET_NAME} characters, and two types start with ${sheet}. Export each with --type.`,
      );
    const data: Cell[][] = [members.map(({ name }) => ({ value: spelt(name), fontWeight: "bold" }))];
    const columns = members.map(({ name, storage }) => ({
      width: Math.max(name.length + 2, storage === "datetime" ? 20 : 12),
    }));
    this.#sheets.push({ sheet, data, columns, stickyRowsCount: 1 });

    return (values) => {
      if (data.length === MAX_ROWS) throw badInput(`${type} has more rows than a sheet can hold. ${ADVICE}`);
      data.push(members.map(({ name, storage }, at) => cellOf(values[at], storage, `${type}.${name}`)));
    };
  }

  async bytes(): Promise<Uint8Array> {
    const { default: writeWorkbook } = await import("write-excel-file/universal");
    return new Uint8Array(await (await writeWorkbook(this.#sheets).toBlob()).arrayBuffer());
  }
}

/** A number or a date that a spreadsheet would round is written as text. */
function cellOf(value: unknown, storage: Storage, field: string): Cell {
  if (value === null || value === undefined) return null;
  if (storage !== "json" && (typeof value === "number" || typeof value === "boolean")) return value;
  const text = storage === "json" ? JSON.stringify(value) : String(value);

  if (isNumeric(storage) && text.replace(/\D/g, "").length <= 15) {
    const scale = text.split(".")[1]?.length ?? 0;
    return { type: Number, value: Number(text), format: scale > 0 ? `0.${"0".repeat(scale)}` : "0" };
  }
  if (
    (storage === "date" || storage === "datetime") &&
    /^\d[-\d]+(T[\d:]+\.000Z)?$/.test(text) &&
    text > "1900-03"
  )
    return {
      type: Date,
      value: new Date(text),
      format: storage === "date" ? "yyyy-mm-dd" : "yyyy-mm-dd hh:mm:ss",
    };

  if (text.length > MAX_CELL_LENGTH)
    throw badInput(
      `A value of ${field} is longer than the ${MAX_CELL_LENGTH} characters that a cell can hold. ${ADVICE}`,
    );
  return { type: String, value: spelt(text), format: "@" };
}

/** write-excel-file looks texts up in a plain object, where it finds `constructor` and its like already. */
function spelt(text: string): string {
  return text.replace(text in Object.prototype ? /^./ : UNSPELLABLE, (character) =>
    character.replace(
      /[^]/g,
      (unit) => `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
    ),
  );
}
