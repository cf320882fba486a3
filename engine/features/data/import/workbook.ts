import { badInput } from "../../../base/engine-error.ts";
import { shown, TypedCell, type GridCell, type ReadOptions, type RowFile } from "./row-file.ts";
import { unpacked } from "./unpack.ts";

const DAY = 86_400_000;

/**
 * A workbook's sheets that hold anything, or the one that is wanted, each as a file of its own. Any other file stands
 * for itself. A workbook is read whole, since its parts refer to each other.
 */
export async function sheetsOf(
  file: RowFile,
  { sheet: wanted, warn }: ReadOptions & { readonly sheet?: string | undefined },
): Promise<RowFile[]> {
  const bytes = await zipBytes(file);
  if (!bytes) return [file];
  const { NO_VALUE, mendWorkbook } = await import("./mend-workbook.ts");
  const { default: readWorkbook } = await import("read-excel-file/universal");
  const read = async () => {
    const { bytes: mended, firstDay } = mendWorkbook(new Uint8Array(await bytes.arrayBuffer()));
    const all = await readWorkbook(new Blob([mended as Uint8Array<ArrayBuffer>]), {
      trim: false,
      parseNumber: (text) => new TypedCell("number", text),
    });
    return { all, firstDay };
  };
  const { all, firstDay } = await read().catch(() => {
    throw badInput(
      `${file.name} is a zip archive, but no .xlsx workbook that can be read. Unpack it, or save it as .xlsx.`,
    );
  });
  const filled = all.filter(({ data }) => data.some((row) => row.some((cell) => cell !== null)));
  const sheets = filled.filter(
    ({ sheet }) => wanted === undefined || sheet.toLowerCase() === wanted.toLowerCase(),
  );
  if (filled.length === 0) throw badInput(`${file.name} is empty.`);
  if (sheets.length === 0)
    throw badInput(
      `${file.name} has no sheet ${shown(wanted)}. It has ${filled.map(({ sheet }) => shown(sheet)).join(", ")}.`,
    );
  return sheets.map(({ sheet, data }) => {
    const name = `${file.name}, sheet ${shown(sheet)}`;
    const errors: string[] = [];
    const rows = data.map((row, line) =>
      row.map((value, column) => {
        if (typeof value !== "string" || !value.startsWith(NO_VALUE)) return cellOf(value, firstDay);
        errors.push(`line ${line + 1}, column ${column + 1} has ${value.slice(1)}`);
        return null;
      }),
    );
    const others = errors.length > 1 ? ` Cells like it: ${errors.length}.` : "";
    if (errors.length > 0) warn?.(`${name}, ${errors[0]}, which is read as an empty cell.${others}`);
    return { name, open: () => [], grid: { book: file.name, sheet, isAlone: sheets.length === 1, rows } };
  });
}

async function zipBytes(file: RowFile): Promise<Blob | undefined> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  for await (const chunk of unpacked(file)) {
    if (chunks.length === 0 && String.fromCharCode(...chunk.subarray(0, 4)) !== "PK\x03\x04")
      return undefined;
    chunks.push(chunk as Uint8Array<ArrayBuffer>);
  }
  return chunks.length > 0 ? new Blob(chunks) : undefined;
}

function cellOf(value: unknown, firstDay: string): GridCell {
  if (typeof value === "boolean") return new TypedCell("boolean", String(value));
  if (!(value instanceof Date)) return value === "" ? null : (value as GridCell);
  if (Number.isNaN(value.getTime())) return "#DATE!";
  // A date is kept as a float of days, which can miss a whole second by a millisecond.
  const second = Math.round(value.getTime() / 1000) * 1000;
  const time = Math.abs(value.getTime() - second) <= 1 ? second : value.getTime();
  const text = new Date(time).toISOString().replace(/(\.000)?Z$/, "");
  // Programs differ in whether the day before 1900 is the 30th or the 31st of December.
  if (text.startsWith(firstDay) || text.startsWith("1899-12-31"))
    return new TypedCell("time", text.slice(11));
  return time % DAY === 0 ? new TypedCell("date", text.slice(0, 10)) : new TypedCell("datetime", text);
}
