import { placeOf, readRows, type Row as FileRow } from "../../../features/data/import/read-rows.ts";
import type { ApiError, Row } from "../api/client.ts";
import type { Field, RowType } from "../api/model.ts";
import { inputOfCell } from "./cells.ts";
import { cellField, columnId, type Layout } from "./file-columns.ts";

/** The field for each column that is imported, by the column's id. */
export type Mapping = ReadonlyMap<string, Field>;

/** A file, read and ready to be sent. */
export interface Import {
  readonly names: readonly string[];
  /** For each row, its values by name as the file gives them. */
  readonly rows: readonly Row[];
  readonly inputs: readonly Row[];
  readonly warnings: readonly string[];
  /** An error of the API's in words that lead to its place in the file, where it names one. */
  explain(error: ApiError): string;
}

/** Reads a file's values as `engine import` does. Throws an error that gives the line and the column of a bad one. */
export async function readImport(
  type: RowType,
  { file, subjects, options }: Layout,
  mapping: Mapping,
): Promise<Import> {
  const cellFields = new Map([...mapping].map(([id, field]) => [id, cellField(type, field)]));
  const warnings = new Set<string>();
  const read: FileRow[] = [];
  for await (const batch of readRows(file, subjects, {
    ...options,
    fieldOf: (...column) => cellFields.get(columnId(...column)),
    warn: (message) => warnings.add(message),
  })) {
    for (const row of batch) read.push(row);
  }

  const fields = [...mapping.values()];
  const rowOf = ({ sheet, values }: FileRow, convert: (field: Field, cell: unknown) => unknown): Row =>
    Object.fromEntries(
      fields.map((field) => [field.name, convert(field, values[sheet.names.indexOf(field.name)])]),
    );
  return {
    names: fields.map(({ name }) => name),
    rows: read.map((row) => rowOf(row, (_, cell) => cell)),
    inputs: read.map((row) => rowOf(row, inputOfCell)),
    warnings: [...warnings],
    explain({ message, extensions }) {
      const [, index, name] = extensions?.variablePath ?? [];
      const row = read[Number(index)];
      return row ? `${placeOf(file, row, String(name))}: ${message.replace(/^Variable \S+ /, "")}` : message;
    },
  };
}
